from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from labunc.errors import Conflict
from proficiency.models import Outcome, Result, Round, Score
from proficiency.rounds.entries import Entry
from proficiency.rounds.services.results import record_results
from proficiency.rounds.workflow import ROUNDS


def first(round, what):
    return f"/api/v1/{what}/{round.listed(what)[0]['id']}/"


BY_PERCENT = {"method": "iso-13528", "assigned": {"method": "mean"}, "sigma": {"method": "percent", "value": 5}}
EDITS = {
    "result": lambda client, round: client.post(f"{round.url}results/", {"results": [{"lab": "X", "value": 1}]}),
    "scoring": lambda client, round: client.patch(round.url, {"scoring": BY_PERCENT}),
    "own scoring": lambda client, round: client.patch(first(round, "measurands"), {"scoring": BY_PERCENT}),
    "exclusion": lambda client, round: client.post(first(round, "round-results") + "exclude/", {"reason": "Late"}),
    "code": lambda client, round: client.patch(first(round, "participants"), {"code": "Y"}),
    "withdrawal": lambda client, round: client.post(first(round, "participants") + "retire/"),
}
every_edit = pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)


@every_edit
def test_an_edit_outdates_the_evaluation_and_makes_an_editor(lead, api, edit):
    lead.evaluate()
    assert edit(api("viewer"), lead).status_code == 403
    assert edit(api("qa"), lead).status_code == 200
    assert "Evaluate it again" in lead.post("submit").json()["detail"]
    assert lead.get("report.pdf").status_code == 409
    lead.evaluate()
    assert lead.post("submit").status_code == 200
    assert api("qa").post(f"{lead.url}approve/").status_code == 403
    assert api("qa", "second").post(f"{lead.url}approve/").status_code == 200


@every_edit
def test_an_approved_round_cannot_be_edited(lead, edit):
    lead.approve()
    assert edit(lead.client, lead).status_code == 409
    assert lead.post("evaluate").status_code == 409


def test_a_round_without_scores_cannot_be_submitted(empty):
    assert empty.post("evaluate").status_code == 409
    empty.add({"lab": "A", "value": 1})
    assert "not been evaluated" in empty.post("submit").json()["detail"]
    empty.evaluate()
    assert "nothing to approve" in empty.post("submit").json()["detail"]


def test_a_correction_is_a_new_revision_and_leaves_the_approved_one_alone(paired):
    paired.client.post(first(paired, "round-results") + "exclude/", {"reason": "Late"})
    paired.approve()
    before, summaries = (
        paired.listed("round-results"),
        [m["summary"] for m in paired.get("evaluation/").json()["measurands"]],
    )
    draft = paired.revised()
    assert [measurand["summary"] for measurand in draft.evaluate()["measurands"]] == summaries
    draft.add({"lab": "LAB-14", "measurand": "Lead", "item": "A", "value": 10.04})
    draft.approve()
    assert paired.listed("round-results") == before
    assert (paired.get().json()["status"], draft.get().json()["revision"]) == ("superseded", 2)
    assert paired.get("workbook.xlsx").status_code == 200


@pytest.mark.parametrize(
    "alter",
    [
        lambda: Score.objects.filter(rating="unsatisfactory").update(rating="satisfactory"),
        lambda: Result.objects.update(values=["10"]),
        lambda: Outcome.objects.update(error="None"),
    ],
)
def test_the_fingerprint_covers_every_figure(lead, api, pages, alter):
    lead.evaluate()
    lead.post("submit")
    page = f"/rounds/measurands/{lead.listed('measurands')[0]['id']}/"
    assert "altered outside" not in pages("qa").get(page).text + pages("qa").get(lead.page).text
    alter()
    assert "altered outside" in pages("qa").get(page).text
    assert api("qa").post(f"{lead.url}approve/").status_code == lead.get("report.pdf").status_code == 409


def test_a_submission_of_what_was_not_seen_is_refused(lead):
    seen = lead.get().headers["ETag"]
    lead.add({"lab": "X", "value": 10})
    lead.evaluate()
    assert lead.client.post(f"{lead.url}submit/", headers={"If-Match": seen}).status_code == 412


@pytest.mark.django_db(transaction=True)
def test_of_an_edit_and_a_submission_that_race_one_wins(lead, account):
    lead.evaluate()
    actor, round, start = account("analyst"), Round.objects.get(pk=lead.pk), Barrier(2)

    def attempt(step):
        start.wait()
        try:
            return bool(step())
        except Conflict:
            return False
        finally:
            connection.close()

    steps = [lambda: ROUNDS.submit(actor, round), lambda: record_results(actor, round, [Entry(0, "X", values=("9",))])]
    with ThreadPoolExecutor(2) as pool:
        submitted, edited = pool.map(attempt, steps)
    assert submitted != edited
    assert (lead.get().json()["status"], len(lead.results())) == (("submitted", 14) if submitted else ("draft", 15))
