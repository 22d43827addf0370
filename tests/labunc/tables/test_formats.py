"""What a workbook's formats say is part of its figures."""

from pathlib import Path

import pytest

from labunc.calc.refusal import Refusal
from labunc.tables.sources.sheets import formatted
from tests.support.tables import filled, question, read_for

# One workbook, as XlsxWriter wrote it and as LibreOffice saved it again.
FOLDER = Path(__file__).parent / "formats"


@pytest.fixture(params=["xlsx", "xls", "ods"])
def book(request):
    return (FOLDER / f"formats.{request.param}").read_bytes()


def test_a_sign_or_a_word_in_the_format_makes_a_bound(book):
    values = filled("decision", book, sheet="Bounds")["values"]
    assert values == [0.52, "<0.1", ">1.234", "<0.05", 0.3, "<n.d.", 0]


def test_a_superscript_is_no_digit(book):
    reading, _ = read_for("describe", book, sheet="Raised")
    assert [str(value) for value in reading.values("value")] == ["0.0015", "None"]
    assert "“0.52¹” is not a number" in str(reading.faults[0])


def test_a_unit_in_the_format_must_be_that_of_the_column(book):
    with pytest.raises(Refusal, match=r"Row 4, .*format shows mg, where the column is in g"):
        filled("describe", book, sheet="Units")
    reading, _ = read_for("describe", book, sheet="Units", skip_rows=[4])
    assert reading.clean().sources["value"][0].unit == "g"


def test_struck_out_values_are_asked_about(book):
    assert question("pt-round", book, sheet="Struck").message.startswith("Row 3, column B “Result 1”: “15” is struck")
    results = filled("pt-round", book, sheet="Struck", struck_out="skip")["results"]
    assert results == [{"lab": "A", "values": [1, 2]}, {"lab": "B", "value": 3}]
    assert len(filled("pt-round", book, sheet="Struck", struck_out="keep")["results"]) == 4


@pytest.mark.parametrize("sheet", ["Merged", "Numbered below", "Named below"])
def test_a_merged_heading_stands_over_all_its_columns(book, sheet):
    reading, data = read_for("pt-round", book, sheet=sheet)
    assert data == {"results": [{"lab": "A", "values": [10, 10.4]}, {"lab": "B", "values": [9.8, 9.9]}]}
    assert [source.unit for source in reading.sources["value"]] == ["mg/kg", "mg/kg"]


def test_results_under_two_merged_headings_are_no_replicates(book):
    assert "headings above" in question("pt-round", book, sheet="Two headings").message


def test_a_formula_may_give_an_empty_text():
    assert filled("describe", (FOLDER / "formats.ods").read_bytes(), sheet="Formulas") == {"values": [1.5, 3]}


@pytest.mark.parametrize(
    ("number", "code", "shown"),
    [
        (0.1, "\\<0.00", "<0.1"), (0.1, "<0.00", "<0.1"), (0.1, '"≤ "General', "≤0.1"), (0.001, '"<"0.0%', "<0.1%"),
        (0.01, '[<0.05]"<LOQ";0.00', "<LOQ"), (0.5, '[<0.05]"<LOQ";0.00', "0.5"), (300, '[Red][>200]">200";0', ">200"),
        (0, '_(* #,##0_);_(* (#,##0);_(* "-"_)', "0"), (-2, '0;"<"0', "<-2"), (5, '0" €"', "5"), (5, ";;;", "5"),
    ],
)  # fmt: skip
def test_the_section_of_the_format_that_applies(number, code, shown):
    assert formatted(float(number), code, from_1904=False) == shown
