"""Tables that go into a round which has rows already."""

import pytest

from labunc.audit.models import Entry
from tests.support.imports import ImportPage


@pytest.fixture
def metals(empty):
    empty.add(
        {"lab": "A", "measurand": "Lead", "value": 1, "U": 0.2},
        {"lab": "B", "measurand": "Lead", "value": 2},
        {"lab": "A", "measurand": "Tin", "value": 30},
    )
    return empty


@pytest.fixture
def open_import(pages):
    return lambda round, part="": ImportPage(pages("analyst"), f"{round.page}{part}import/")


def values_of(round):
    return {key: result["values"] for key, result in round.results().items()}


@pytest.mark.parametrize(("way", "of_b"), [("add", ["2"]), ("replace", [])])
def test_results_are_added_or_replace_those_of_their_measurands(metals, open_import, way, of_b):
    page = open_import(metals).paste("Lab;Lead\nA;1.5\nC;3")
    assert page.losses("add") == [("Lead › A", "1, U = 0.2", "1.5")]
    assert page.losses("replace") == [("Lead › A", "1, U = 0.2", "1.5"), ("Lead › B", "2", "no result")]
    assert not page.confirm().is_saved
    assert page.confirm(way).is_saved
    assert values_of(metals) == {
        ("Lead", "A"): ["1.5"],
        ("Lead", "B"): of_b,
        ("Lead", "C"): ["3"],
        ("Tin", "A"): ["30"],
    }


def test_results_of_a_new_measurand_ask_nothing(metals, open_import):
    page = open_import(metals).paste("Lab;Zinc\nA;5")
    assert not page.ways
    assert page.confirm().is_saved


def test_a_lifted_exclusion_is_shown(metals, open_import):
    result = metals.results()["Lead", "B"]["id"]
    metals.client.post(f"/api/v1/round-results/{result}/exclude/", {"reason": "Wrong unit"})
    page = open_import(metals).paste("Lab;Lead\nB;2.2")
    assert page.losses("add") == [("Lead › B", "2, excluded: Wrong unit", "2.2, not excluded")]


def test_the_api_replaces_all_only_when_told_to(metals):
    assert metals.upload("Lab;Lead\nA;1.5").json()["replaced"] == 1
    assert values_of(metals)["Lead", "B"] == ["2"]
    receipt = metals.upload("Lab;Lead\nA;1.5", replace_all="true", reason="Resent").json()
    assert (receipt["replaced"], receipt["unchanged"]) == (1, 1)
    audited = Entry.objects.get(reason="Resent", subject_type="proficiency.measurand")
    assert audited.changes == [{"field": "B", "before": "2", "after": "no result"}]
    metals.post("results", {"results": [{"lab": "B", "measurand": "Tin", "value": 31}], "replace_all": True})
    assert values_of(metals) == {("Lead", "A"): ["1.5"], ("Lead", "B"): [], ("Tin", "A"): [], ("Tin", "B"): ["31"]}


@pytest.mark.parametrize(("way", "withdrawn"), [("add", []), ("replace", ["B"])])
def test_a_list_of_participants_withdraws_the_others_only_by_choice(metals, open_import, way, withdrawn):
    page = open_import(metals, "participants/").paste("Code;Name\nA;North\nC;South")
    assert page.losses("add") == []
    assert page.losses("replace") == [("B", "Results: 1", "withdrawn")]
    page.confirm(way)
    assert [one["code"] for one in metals.listed("participants") if one["retired"]] == withdrawn


@pytest.mark.parametrize(("way", "withdrawn"), [("add", []), ("replace", ["Tin"])])
def test_a_list_of_measurands_shows_the_scoring_that_it_overwrites(metals, open_import, way, withdrawn):
    page = open_import(metals, "measurands/").paste("Measurand;Item;Sigma\nLead;;0.5\nZinc;A;")
    ((what, now, afterwards),) = page.losses("add")
    assert what == "Lead" and now.endswith("0.2") and afterwards.endswith("0.5")
    page.confirm(way)
    assert [one["name"] for one in metals.listed("measurands") if one["retired"]] == withdrawn
