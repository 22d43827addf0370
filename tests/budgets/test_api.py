import pytest

from budgets.models import Budget

URL = "/api/v1/budgets/"


@pytest.fixture
def draft(api, cadmium):
    return api("analyst").post(URL, {"title": "Cadmium", "document": cadmium})


def test_a_posted_budget_comes_back_calculated(api, draft, cadmium):
    assert (draft.status_code, draft.data["status"], draft.data["document"]) == (201, "draft", cadmium)
    assert draft.data["result"]["statement"] == "(1002.7 ± 1.7) mg/L"
    assert api("viewer").get(draft["Location"]).data == draft.data


def test_a_document_without_an_answer_is_refused_by_field(api, cadmium):
    cadmium["inputs"][2]["unit"] = "spoons"
    answer = api("analyst").post(URL, {"title": "Cadmium", "document": cadmium})
    assert (answer.status_code, answer["Content-Type"]) == (400, "application/problem+json")
    assert [error["path"] for error in answer.json()["errors"]] == ["document.inputs.2.unit"]
    assert not Budget.objects.exists()


def test_an_unknown_field_is_refused(api):
    assert api("analyst").post(URL, {"title": "x", "documnet": {}}).json()["errors"][0]["path"] == "documnet"


def test_an_edit_recalculates_and_a_stale_etag_stops_it(api, draft, cadmium):
    cadmium["inputs"][0]["value"] = 50.14
    edit = {"data": {"document": cadmium}, "headers": {"If-Match": draft["ETag"]}}
    assert api("analyst").patch(draft["Location"], **edit).data["result"]["value"] == pytest.approx(501.34986)
    assert api("analyst").patch(draft["Location"], **edit).status_code == 412


def test_the_list_is_searched_by_every_word(api, draft):
    api("analyst").post(URL, {"title": "Свинец в воде"})
    found = {text: api("viewer").get(URL, {"q": text}).data["count"] for text in ("", "CADM", "воде свинец", "%")}
    assert found == {"": 2, "CADM": 1, "воде свинец": 1, "%": 0}


def test_a_copy_and_an_export_give_the_same_budget_again(api, draft):
    client = api("analyst")
    exported = client.get(f"{draft['Location']}export/").json()
    for again in (client.post(f"{draft['Location']}copy/"), client.post(f"{URL}import/", exported)):
        assert again.status_code == 201
        assert again.data["result"] == draft.data["result"]
        assert again.data["series"] != draft.data["series"]


def test_a_simulation_goes_out_of_date_with_the_figures_but_not_with_the_words(api, draft, cadmium, work):
    client, url = api("analyst"), f"{draft['Location']}monte-carlo/"
    assert client.post(url, {"trials": 20_000}).status_code == 202
    work()
    assert client.get(url).data["result"]["mean"] == pytest.approx(1002.7, abs=0.05)
    for change, is_current in (({"name": "Metal"}, True), ({"value": 100.29}, False)):
        cadmium["inputs"][0] |= change
        client.patch(draft["Location"], {"document": cadmium})
        assert client.get(url).data["is_current"] is is_current


def test_a_change_of_order_alone_is_saved(api, draft, cadmium):
    cadmium["inputs"].reverse()
    api("analyst").patch(f"{URL}{draft.json()['id']}/", {"document": cadmium})
    assert Budget.objects.get().document == cadmium


def test_discarding_a_draft_does_not_let_its_author_approve_it(api, cadmium):
    first = api("qa").post(URL, {"title": "Mine", "document": cadmium}).json()["id"]
    api("qa").post(f"{URL}{first}/retire/")
    second = api("analyst").post(f"{URL}{first}/revise/").json()["id"]
    api("analyst").post(f"{URL}{second}/submit/")
    assert api("qa").post(f"{URL}{second}/approve/").status_code == 403
    assert api("qa", "qa2").post(f"{URL}{second}/approve/").status_code == 200
