"""Tables that go into a round which has rows already."""

import pytest

from labunc.audit.models import Entry
from labunc.tables import Options, read_table
from labunc.tables.inputs import LAYOUTS, Filled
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


REPLICATES = "Lab;Result\n" + "\n".join(f"L{lab};{lab}.{run}" for lab in range(1, 251) for run in (1, 2, 3))


def test_replicates_on_repeated_rows_are_one_question(empty, open_import):
    page = open_import(empty).paste(REPLICATES, measurand="Lead")
    assert "“L1” is in rows 2 and 3" in page.text and "These are replicates" in page.text
    assert not page.response.context["preview"].reading.faults
    assert not page.confirm().is_saved
    assert page.post(table_repeated_rows="replicates").confirm().is_saved
    assert values_of(empty)["Lead", "L250"] == ["250.1", "250.2", "250.3"]


def test_repeated_rows_that_are_mistakes_are_summarised(empty, open_import):
    page = open_import(empty).paste(REPLICATES).post(table_repeated_rows="faults")
    assert "further rows have a fault like this" in page.text
    assert page.text.count("<tr>") < 20


def test_the_question_names_an_unused_column_that_tells_the_rows_apart(empty, open_import):
    page = open_import(empty).paste("Lab;Vial;Result\nA;x;1.1\nA;y;1.2\nB;x;1.3\nB;y;1.1")
    assert "The rows differ in column B “Vial”" in page.text


def test_the_api_joins_repeated_rows_only_when_told_to(empty):
    table = "Lab;Lead\nA;1.1\nA;1.2"
    assert "is given twice" in empty.upload(table).text
    assert empty.upload(table, repeated_rows="replicates").status_code == 200
    assert values_of(empty) == {("Lead", "A"): ["1.1", "1.2"]}


def test_the_calculation_page_asks_about_repeated_rows_too():
    (layout,) = LAYOUTS["pt-round"]
    table = "Lab;Result;U\nA;1.1;0.2\nB;2.5;\nA;1.2;"
    reading = read_table(table, layout.columns)
    Filled(layout, reading, {})
    assert [question.option for question in reading.questions] == ["repeated_rows"]
    reading = read_table(table, layout.columns, Options(repeated_rows="replicates"))
    assert Filled(layout, reading, {}).data == {
        "results": [{"lab": "A", "U": 0.2, "values": [1.1, 1.2]}, {"lab": "B", "value": 2.5}]
    }


def by_item(round):
    items = {item["id"]: item["name"] for item in round.listed("test-items")}
    names = {one["id"]: (one["name"], items.get(one["item"])) for one in round.listed("measurands")}
    return {names[result["measurand"]]: result["values"] for result in round.listed("round-results")}


@pytest.mark.parametrize(
    "table",
    [
        "Lab;Sample A;Sample B\n007;1.5;2.5",
        "Lab;Analyte;Sample A (mg/kg);Sample B (mg/kg);U(Sample A)\n007;Lead;1.5;2.5;0.1",
        "Lab;Lead, Sample A;Lead, Sample B\n007;1.5;2.5",
        "Lab;Sample A rep 1;Sample A rep 2;Sample B rep 1\n007;1.5;;2.5",
    ],
)
def test_a_column_for_each_test_item_is_recognised(empty, open_import, table):
    assert open_import(empty).paste(table, measurand="Lead").confirm().is_saved
    assert by_item(empty) == {("Lead", "Sample A"): ["1.5"], ("Lead", "Sample B"): ["2.5"]}


@pytest.mark.parametrize("header", ["Lab;Low;High", "Lab;Sample 1;Sample 2"])
def test_columns_find_the_items_that_the_round_has(empty, open_import, header):
    names = [name.removeprefix("Sample ") for name in header.split(";")[1:]]
    empty.add(*({"lab": "007", "measurand": "Lead", "item": name} for name in names))
    assert open_import(empty).paste(f"{header}\n007;1.5;2.5").confirm().is_saved
    assert by_item(empty) == {("Lead", names[0]): ["1.5"], ("Lead", names[1]): ["2.5"]}


def test_the_api_takes_columns_for_items_only_when_told_to(new_round):
    table, told, untold = "Lab;Sample A\n007;1.5", new_round(), new_round()
    told.upload(table, layout="items", measurand="Lead")
    untold.upload(table)
    assert (list(by_item(told)), list(by_item(untold))) == ([("Lead", "Sample A")], [("Sample A", None)])


@pytest.fixture
def remembered(new_round, open_import):
    page = open_import(new_round()).paste("Lab;Lead\nA;1,234\nA;1,250").answer(",").answer("replicates")
    assert page.confirm(table_remember_as="Portal").is_saved


def test_replicates_are_remembered_only_for_tables_where_they_are_the_rule(remembered, empty, open_import):
    assert open_import(empty).paste("Lab;Lead\nA;1.5\nB;1.6\nC;1.4\nC;9.9").questions == ["repeated_rows"]
    assert open_import(empty).paste("Lab;Lead\nB;2,345\nB;2,350").confirm().is_saved
    assert values_of(empty) == {("Lead", "B"): ["2.345", "2.350"]}


def test_the_api_reads_by_a_remembered_layout_only_when_it_is_named(remembered, empty):
    table = "Lab;Lead\nB;2,345\nB;2,350"
    assert empty.upload(table).status_code == 400
    assert "is remembered" in empty.upload(table, remembered_layout="Other").text
    assert "headers" in empty.upload("Lab;Tin\nB;2", remembered_layout="Portal").text
    assert empty.upload(table, remembered_layout="portal").status_code == 200
    assert values_of(empty) == {("Lead", "B"): ["2.345", "2.350"]}


@pytest.mark.parametrize("header", ["Lab;Result;U (k=1)", "Lab;Sample A;U(Sample A) (k=1)"])
def test_joined_replicates_keep_the_k_of_their_header(empty, open_import, header):
    open_import(empty).paste(f"{header}\nA;1.5;0.2\nA;1.6;0.2", measurand="Lead").answer("replicates").confirm()
    result = empty.results()["Lead", "A"]
    assert (result["values"], float(result["k"])) == (["1.5", "1.6"], 1)
    assert empty.listed("measurands")[0]["unit"] == ""
