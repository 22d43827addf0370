import pytest

from labunc.calc.registry import CALCULATIONS, unwatched
from labunc.jobs import runner
from labunc.jobs.handlers import HANDLERS, Handler
from proficiency.models import Score
from proficiency.rounds.services import evaluation

MAX_BIAS = {"method": "max-bias", "assigned": 10, "max_bias": [0.2, 1]}


def codes(measurand):
    return {warning["code"] for warning in measurand["summary"]["warnings"]}


def change(round, what, index, /, **fields):
    return round.client.patch(f"/api/v1/{what}/{round.listed(what)[index]['id']}/", fields)


def test_stored_scores_are_those_of_the_calculation(lead):
    found, results = lead.evaluate(), list(lead.results().values())
    scoring = lead.get().json()["scoring"]
    rows = [{"lab": row["lab"], "value": float(row["values"][0])} for row in results]
    expected = CALCULATIONS["pt-round"]({"results": rows, "assigned": scoring["assigned"], "sigma": scoring["sigma"]})
    assert [(row["score"]["z"], row["score"]["rating"]) for row in results] == [
        (s.z, s.rating) for s in expected.scores
    ]
    assert found["measurands"][0]["summary"]["assigned"] == expected.assigned
    assert codes(found["measurands"][0]) == {"factor-of-ten", "uncertain-assigned-value"}
    assert found["participants"][12]["mean_squared_z"] == pytest.approx(expected.scores[12].z_prime ** 2)
    assert list(lead.results("rating=unsatisfactory")) == [("Lead", "LAB-14")]


def test_the_worked_example_fails_the_published_laboratories(api, work):
    pk = api("analyst").post("/api/v1/rounds/example/").json()["id"]
    work()
    summary = api("viewer").get(f"/api/v1/rounds/{pk}/evaluation/").json()["measurands"][0]["summary"]
    assert [level["failed"] for level in summary["bias"]["levels"]] == [["35"], ["32", "33", "34", "35"]]
    assert summary["bias"]["corrected_mean"] == pytest.approx(3.15382353)
    assert summary["counts"] == {"satisfactory": 31, "questionable": 3, "unsatisfactory": 1, "not_scored": 0}


def test_one_measurand_that_cannot_be_evaluated_does_not_stop_the_others(paired):
    first, second, tin = paired.evaluate()["measurands"]
    assert first["summary"]["counts"]["not_scored"] == second["summary"]["counts"]["not_scored"] == 1
    assert tin["summary"] is None
    assert "at least two results" in tin["error"]


def test_a_measurand_can_have_its_own_scheme_and_keeps_its_diagnostics(paired):
    assert change(paired, "measurands", 0, scoring=MAX_BIAS).status_code == 200
    own, other, _ = paired.evaluate()["measurands"]
    assert (own["summary"]["rated_by"], other["summary"]["rated_by"]) == ("d", "z_prime")
    seen = paired.client.get(f"/api/v1/measurands/{own['measurand']}/evaluation/").json()
    assert len(seen["diagnostics"]["estimators"]) == 6
    assert seen["diagnostics"]["precision"]["repeatability_sd"] > 0
    assert {"factor-of-ten", "mandel-h"} <= codes(own)
    scores = [row["score"] for row in paired.listed("round-results", f"measurand={own['measurand']}")]
    assert [score["levels_met"] for score in scores[11:]] == [2, 1, 0, None]


def test_a_value_given_for_several_measurands_is_pointed_out(paired):
    paired.client.patch(paired.url, {"scoring": MAX_BIAS})
    assert "shared-assigned-value" in codes(paired.evaluate()["measurands"][1])


def test_an_excluded_result_is_left_out_but_scored(lead):
    url = f"/api/v1/round-results/{lead.results()['Lead', 'LAB-14']['id']}/"
    assert lead.client.post(f"{url}exclude/", {"reason": " "}).status_code == 400
    assert lead.client.post(f"{url}exclude/", {"reason": "Decimal point"}).json()["exclusion"] == "Decimal point"
    assert lead.evaluate()["measurands"][0]["summary"]["participants"] == 13
    assert lead.client.get(url).json()["score"]["rating"] == "unsatisfactory"
    assert lead.client.post(f"{url}include/").json()["score"] is None
    assert lead.evaluate()["measurands"][0]["summary"]["participants"] == 14


def test_a_withdrawn_participant_is_not_counted(lead):
    lead.evaluate()
    lead.client.post(f"/api/v1/participants/{lead.listed('participants')[13]['id']}/retire/")
    assert len(lead.evaluate()["participants"]) == Score.objects.count() == 13
    assert "withdrawn" in lead.post("results", {"results": [{"lab": "LAB-14", "value": 1}]}).text


def test_the_items_are_checked_against_the_sigma_that_scores_the_results(lead):
    uneven = change(lead, "measurands", 0, item_check={"items": [[10, 10.01], [10.2, 10.2, 10.2]]})
    assert uneven.json()["errors"][0]["path"] == "item_check.items.1"
    change(lead, "measurands", 0, item_check={"items": [[10, 10.01], [10.2, 10.21]], "stability": [9]})
    found = lead.evaluate()["measurands"][0]
    assert found["item_check"]["limit"] == 0.06
    assert {"items-not-homogeneous", "items-not-stable"} <= codes(found)
    change(lead, "measurands", 0, scoring=MAX_BIAS)
    assert "items-not-checked" in codes(lead.evaluate()["measurands"][0])


def test_a_cancelled_evaluation_stores_nothing(lead, work):
    job = lead.post("evaluate").headers["Location"]
    running = runner.claim()
    lead.client.post(f"{job}cancel/")
    runner.run(running)
    assert lead.get("evaluation/").status_code == 409
    assert not Score.objects.exists()


def test_an_edit_during_the_evaluation_voids_it(lead, work, monkeypatch):
    def overtaken(job, progress):
        evaluated = evaluation.evaluate(job, unwatched)
        lead.add({"lab": "LAB-01", "value": 12})
        return evaluated

    monkeypatch.setitem(HANDLERS, evaluation.KIND, Handler(overtaken, evaluation.keep))
    job = lead.post("evaluate").headers["Location"]
    work()
    assert "changed while" in lead.client.get(job).json()["error"]
    assert not lead.get().json()["evaluated"]


def test_bad_settings_are_refused_by_field(paired, new_round):
    bad = paired.client.patch(paired.url, {"scoring": MAX_BIAS | {"max_bias": [0]}})
    assert bad.json()["errors"][0]["path"] == "scoring.max_bias.0"
    assert change(paired, "measurands", 2, name="Lead").json()["errors"][0]["path"] == "name"
    assert change(paired, "participants", 0, code="LAB-02").json()["errors"][0]["path"] == "code"
    other = new_round()
    assert change(paired, "measurands", 0, round=other.pk).status_code == 400
    foreign = {"round": other.pk, "name": "Lead", "item": paired.listed("test-items")[0]["id"]}
    assert other.client.post("/api/v1/measurands/", foreign).json()["errors"][0]["path"] == "item"
    assert other.client.post("/api/v1/measurands/", {"round": other.pk, "name": "Lead"}).status_code == 201
    assert other.client.post("/api/v1/measurands/", {"round": 10**30, "name": "Lead"}).status_code == 400
