from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from budgets.models import Budget
from labunc.laboratory.models import Laboratory


@pytest.fixture
def url(api, cadmium):
    return api("qa").post("/api/v1/budgets/", {"title": "Cadmium", "document": cadmium})["Location"]


def test_a_budget_is_returned_resubmitted_approved_and_superseded(api, url):
    author, reviewer = api("qa"), api("admin")
    assert reviewer.post(f"{url}approve/").status_code == 409
    assert author.post(f"{url}submit/").data["status"] == "submitted"
    assert author.patch(url, {"title": "Changed"}).status_code == 409
    returned = reviewer.post(f"{url}reject/", {"comment": "Name the flask"}).data
    assert (returned["status"], returned["returned"], returned["review_comment"]) == ("draft", True, "Name the flask")
    author.post(f"{url}submit/")
    approved = reviewer.post(f"{url}approve/").data
    assert (approved["status"], approved["reviewed_by"], len(approved["fingerprint"])) == ("approved", "admin", 64)

    second = author.post(f"{url}revise/").data
    assert (second["status"], second["revision"], second["series"]) == ("draft", 2, approved["series"])
    assert author.post(f"{url}revise/").status_code == 409
    assert author.get(url).data["status"] == "approved"
    author.post(f"/api/v1/budgets/{second['id']}/submit/")
    reviewer.post(f"/api/v1/budgets/{second['id']}/approve/")
    first = author.get(url).data
    assert (first["status"], first["snapshot"]) == ("superseded", approved["snapshot"])


def test_neither_the_author_nor_an_editor_approves(api, url):
    api("admin").patch(url, {"title": "Edited"})
    api("analyst").post(f"{url}submit/")
    assert [api(role).post(f"{url}approve/").status_code for role in ("qa", "admin", "analyst")] == [403] * 3
    assert api("qa", "another").post(f"{url}approve/").data["self_approved"] is False


def test_a_one_person_laboratory_approves_its_own_work_on_record(api, url):
    Laboratory.objects.create(pk=1, second_person_approves=False)
    api("qa").post(f"{url}submit/")
    assert api("qa").post(f"{url}approve/").data["self_approved"] is True


def test_an_incomplete_draft_cannot_be_submitted(api):
    url = api("analyst").post("/api/v1/budgets/", {"title": "Empty"})["Location"]
    assert api("analyst").post(f"{url}submit/").status_code == 400


def test_a_submission_altered_in_the_database_is_noticed(api, pages, url):
    snapshot = api("qa").post(f"{url}submit/").data["snapshot"]
    assert Budget.objects.get().is_intact
    snapshot["result"]["U"] /= 2
    Budget.objects.update(snapshot=snapshot)
    assert api("admin").post(f"{url}approve/").status_code == 409
    assert "must not be used" in pages("viewer").get(Budget.objects.get().get_absolute_url()).text


def test_only_qa_retires_what_was_approved(api, url):
    api("qa").post(f"{url}submit/")
    api("admin").post(f"{url}approve/")
    assert [api(role).post(f"{url}retire/").status_code for role in ("analyst", "qa", "qa")] == [403, 200, 409]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("rival", ["approve/", "reject/", "withdraw/"])
def test_of_two_steps_at_the_same_moment_exactly_one_wins(api, url, rival):
    api("qa").post(f"{url}submit/")
    together = Barrier(2)

    def take(client, step):
        together.wait()
        try:
            return client.post(url + step).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        statuses = pool.map(take, [api("admin"), api("qa", "another")], ["approve/", rival])
    assert sorted(statuses) == [200, 409]
