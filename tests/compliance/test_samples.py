"""A sample's conclusion, in the API, on its page, in the list and on its statement."""

import io

import pytest
from pypdf import PdfReader

from compliance.specifications.services import create_specification, revise_specification
from tests.support.results import codes, only

LEAD, CADMIUM, TIN = ({"analyte": name, "unit": "mg/kg", "upper": "0.10"} for name in ("Lead", "Cadmium", "Tin"))


@pytest.fixture(autouse=True)
def specification(account):
    limits = [LEAD, CADMIUM, TIN | {"optional": True}]
    written = {"code": "SPEC", "name": "Milk", "rule": "ilac-g8-four-outcomes", "limits": limits}
    return create_specification(account("qa"), written)


@pytest.fixture
def result(judged):
    return lambda analyte, value=0.05, **fields: judged(analyte=analyte, value=value, U_percent=20, **fields)


@pytest.fixture
def conclusion(api):
    return lambda sample="S1": api("lims").get("/api/v1/results/conclusion/", {"sample": sample}).json()


@pytest.fixture
def statement(api):
    def text(sample="S1"):
        pdf = api("lims").get("/api/v1/results/statement.pdf", {"sample": sample}).content
        return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())

    return text


@pytest.mark.parametrize(
    ("values", "verdict", "missing"),
    [
        ({"Lead": 0.05, "Cadmium": 0.05}, "pass", []),
        ({"Lead": 0.05, "Tin": 0.05}, "incomplete", ["Cadmium"]),
        ({"Lead": 0.11}, "incomplete", ["Cadmium"]),
        ({"Tin": 0.5}, "fail", ["Lead", "Cadmium"]),
        ({"LEAD": 0.09, "cadmium": 0.05}, "conditional-pass", []),
        ({"Lead": 0.09, "Cadmium": -999}, "inconclusive", []),
        ({"Lead": 0.11, "Cadmium": -999}, "conditional-fail", []),
    ],
)
def test_a_failure_comes_first_then_what_is_missing_then_the_worst(result, conclusion, api, values, verdict, missing):
    for analyte, value in values.items():
        result(analyte, value)
    answer = conclusion()
    assert (answer["verdict"], answer["missing"], len(answer["results"])) == (verdict, missing, len(values))
    [listed] = api("lims").get("/api/v1/samples/").json()["results"]
    assert (listed["verdict"], listed["missing"], listed["count"]) == (verdict, missing, len(values))


def test_the_current_version_says_what_is_required(account, specification, result, conclusion):
    result("Lead")
    specification = revise_specification(account("qa"), specification, {"limits": [LEAD | {"analyte": "LEAD"}]})
    assert (conclusion()["verdict"], codes(conclusion()["warnings"])) == ("pass", ["earlier-specification"])
    revise_specification(account("qa"), specification, {"limits": [LEAD, TIN]})
    assert (conclusion()["verdict"], conclusion()["missing"]) == ("incomplete", ["Tin"])


def test_carbon_monoxide_does_not_stand_in_for_cobalt(account, specification, result, conclusion):
    revise_specification(account("qa"), specification, {"limits": [LEAD | {"analyte": name} for name in ("CO", "Co")]})
    result("CO")
    assert conclusion()["missing"] == ["Co"]


def test_a_void_result_meets_no_limit_and_brings_no_specification(specify, result, conclusion, act):
    specify(code="OTHER")
    right, wrong = result("Lead", specification="OTHER"), result("Lead")
    assert conclusion()["missing"] == ["Cadmium"]
    act("void", wrong)
    assert (conclusion()["verdict"], [one["id"] for one in conclusion()["void"]]) == ("pass", [wrong["id"]])
    assert codes(conclusion()["warnings"]) == ["specification-left-out"]
    act("void", right)
    assert (conclusion()["verdict"], conclusion()["results"]) == ("incomplete", [])


def test_codes_in_another_letter_case_are_one_sample_but_the_filter_is_exact(api, result, conclusion):
    result("Lead")
    result("Cadmium", sample="s1")
    answer = conclusion("s1")
    assert (answer["verdict"], answer["codes"]) == ("pass", ["S1", "s1"])
    assert codes(answer["warnings"]) == ["sample-code-differs"]
    assert only(api("lims").get("/api/v1/results/", {"sample": "S1"}))["analyte"] == "Lead"


def test_an_unknown_sample_is_named(api, pages, result, act):
    act("amend", result("Lead"), sample="S2")
    for path in ("/api/v1/results/conclusion/", "/api/v1/results/statement.pdf"):
        answer = api("lims").get(path, {"sample": "S1"})
        assert (answer.status_code, answer.json()["detail"]) == (404, "There is no result for the sample “S1”.")
    assert "There is no result for the sample" in pages("viewer").get("/results/sample/?sample=S1").text
    for query in ({}, {"sample": " "}, {"sample": "S2", "verdict": "pass"}):
        assert api("lims").get("/api/v1/results/conclusion/", query).status_code == 400


def test_page_and_statement_name_what_is_missing_unjudged_void_amended_and_held(pages, result, act, statement):
    act("amend", result("Lead", 0.5), value=0.05, reason="Wrong dilution")
    act("void", result("Cadmium"), reason="Another sample's")
    result("Zinc", specification=None, sample="s1")
    result("Tin", -999)
    for text in (pages("viewer").get("/results/sample/?sample=S1").text, statement()):
        for expected in (
            "Incomplete",
            "without a verdict: Cadmium",
            "no specification was named: Zinc",
            "taken as one sample",
            "Wrong dilution",
            "Void",
            "held for QA",
        ):
            assert expected in text
    assert "Tin, not confirmed by QA: -999 mg/kg is further below zero" in statement()


def test_the_statement_has_the_pages_caveat_and_says_what_was_corrected(specify, result, act, statement):
    specify("pesticide-residues", code="MRL")
    result("Lead", 0.12, specification="MRL", recovery_percent=85, recovery_applied=False)
    act("confirm", result("Lead", 0.005, specification="MRL", recovery_percent=10), reason="A hard matrix")
    for expected in (
        "beyond the limit, but accepted by the rule; probability of conformance",
        "not corrected for a recovery of 85 %",
        "k = 2, corrected for a recovery of 10 %",
        "Confirmed by QA",
        "A hard matrix",
    ):
        assert expected in statement()


def test_a_sample_with_no_specification_has_results_and_no_conclusion(result, conclusion, statement):
    result("Lead", specification=None)
    assert (conclusion()["verdict"], conclusion()["unjudged"]) == ("incomplete", ["Lead"])
    assert "Not judged" in statement() and "Statement of conformity" not in statement()


@pytest.mark.parametrize("scanned", [3, 1000])
def test_the_list_has_each_sample_once_by_its_newest_result(api, pages, result, act, monkeypatch, scanned):
    monkeypatch.setattr("compliance.samples.services.MOST_SCANNED", scanned)
    first = [result("Lead", sample=f"S{number}") for number in range(7)]
    for sample in ("s1", "S4"):
        result("Cadmium", sample=sample)
    act("amend", first[2], sample="T1")

    def listed(**query):
        page, samples = api("lims").get("/api/v1/samples/", query | {"page_size": 2}).json(), []
        while page:
            samples += [one["sample"] for one in page["results"]]
            page = page["next"] and api("lims").get(page["next"]).json()
        return " ".join(samples)

    assert listed() == "T1 S4 S1 S6 S5 S3 S0"
    assert (listed(verdict="pass"), listed(q="t")) == ("S4 S1", "T1")
    assert "Cadmium" in pages("viewer").get("/samples/?verdict=incomplete").text
    assert api("lims").get("/api/v1/samples/", {"verdict": "good"}).status_code == 400


def test_a_failure_that_is_moved_to_another_sample_is_named(result, act, conclusion, statement):
    result("Lead")
    act("amend", result("Cadmium", 0.06), value=0.05)
    act("amend", result("Tin", 5), sample="S11")
    assert (conclusion()["verdict"], codes(conclusion()["warnings"])) == ("pass", ["moved"])
    assert "amended to another: Tin (does not conform)." in statement()
