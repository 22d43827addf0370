"""A column that the import does not ask for is used, asked about, or harmless."""

from decimal import Decimal

import pytest

from compliance.results.table import COLUMNS as RESULTS
from labunc.calc.refusal import Refusal
from labunc.tables import Options, read_table
from labunc.tables.inputs import LAYOUTS, Filled
from tests.support.tables import filled, question, read_for, source_of

FOUR = [10.1, 10.4, 9.9, 10.2]


def beside(header, cells, values=FOUR, first=False):
    """A column of results, and another on its right or its left."""
    rows = [("Result", header), *zip(map(str, values), cells.split("|"), strict=True)]
    return "\n".join("\t".join(row[::-1] if first else row) for row in rows)


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Analyst", "AB|CD|AB|CD"), ("Analyst", "ML|KG|ML|MM"), ("Analyst", "ND|AB|ND|JK"), ("Tekijä", "Mo|Al|Jo|Mo"),
        ("Pvm", "1.3.2026|1.3.2026|2.3.2026|2.3.2026"), ("Time", "10:05|10:20|11:05|1:10"), ("Rep", "1|2|1|2"),
        ("Vial", "1|2|5|10"), ("Rack", "A|B|C|D"), ("Comment", "|cloudy||rerun, ok"), ("Checked", "yes|yes|no|yes"),
        ("Temp (°C)", "20|20|25|25"), ("Inj. vol.", "10|10|10|10"), ("Dilution", "1|1|1|1"),
        ("Limit", "<15|<15|<15|<15"), ("Tailing factor", "1.1|1.2|1.1|1.0"),
        ("Unit", "mg/L|mg/l|µg/mL|mg/L"), ("Yksikkö", "pmy/ml|pmy/ml|pmy/ml|pmy/ml"),
        ("Multiplier", "1.000|1.000|1.000|1.000"), ("Vial", "A||B|C"),
        ("Spike level", "1|1|10|10"), ("Day", "1|1|5|5"),
        ("Qualifier", "|||"), ("Sign", "=|=|=|="), ("Flag", "OK|OK|OK|OK"), ("Status", "Pass|Pass|Fail|Pass"),
        ("Lot", "N/A|N/A|A/7|N/A"), ("Mass (g)", "0.5012|0.4987|0.5003|0.5021"), ("Weekday", "Mo|Tu|We|Th"),
    ],
)  # fmt: skip
def test_a_harmless_column_raises_no_question(header, cells, first):
    assert filled("describe", beside(header, cells, first=first)) == {"values": FOUR}


@pytest.mark.parametrize("cells", ["||||odd", "20|20|20|20|21", "HPLC-1|HPLC-1|HPLC-1|HPLC-1|HPLC-2"])
def test_an_outlier_is_no_group(cells):
    values = [*FOUR, 15.3]
    assert filled("outliers", beside("Other", cells, values)) == {"values": values}


@pytest.mark.parametrize(
    ("header", "cells", "values", "names"),
    [
        ("Määritys", "Lyijy|Sinkki|Lyijy|Sinkki", [0.11, 20.5, 0.12, 21.0], ["Lyijy", "Sinkki"]),
        ("項目", "鉛|鉛|鉛|亜鉛|亜鉛|亜鉛", [0.1, 0.5, 0.3, 20, 55, 38], ["鉛", "亜鉛"]),
        ("Szint", "1|1|1|2|2|2", [5.01, 5.03, 4.98, 5.52, 5.49, 5.55], ["1", "2"]),
        ("Aine", "Lyijy|||Sinkki||", [1.1, 1.2, 1.1, 9.0, 9.2, 9.1], ["Lyijy", "Sinkki"]),
        ("Tyyppi", "||lisäys|lisäys", [1.1, 1.2, 9.0, 9.2], ["", "lisäys"]),
        ("Tyyppi", "näyte|nolla|näyte|näyte", [10.1, 0.02, 10.2, 10.0], ["näyte", "nolla"]),
        ("Aine", "lyijy|rauta|sinkki|lyijy|lyijy", [0.52, 11, 130, 0.55, 0.51], ["lyijy", "rauta", "sinkki"]),
        ("Yksikkö", "°C|K|°C|°C", FOUR, ["°C", "K"]),
        ("Alkuaine", "Pb 208|Cd 111|Pb 208|Cd 111", FOUR, ["Pb 208", "Cd 111"]),
        ("Analyte", "Nitrate|Nitrite|nitrate|Nitrite", FOUR, ["Nitrate", "Nitrite"]),
        ("Enhet", "mg/kg|µg/kg|mg/kg|mg/kg", FOUR, ["mg/kg", "µg/kg"]),
        ("Ед.", "мг/дм3|мкг/дм3|мг/дм3|мг/дм3", FOUR, ["мг/дм3", "мкг/дм3"]),
        ("", "mg/kg ka|mg/kg|mg/kg|mg/kg", FOUR, ["mg/kg ka", "mg/kg"]),
    ],
)
def test_a_column_that_sorts_the_results_is_asked_about(header, cells, values, names):
    assert question("describe", beside(header, cells, values)).groups == names


TWO = "Näyte;Määritys;Tulos;Yksikkö / A1;Asetaatti;120;mg/l / A1;Sitraatti;1,4;g/l / A2;Asetaatti;124;mg/l / A2;Sitraatti;1,5;g/l"  # noqa: E501


def test_only_one_group_is_read_with_its_unit():
    assert question("describe", TWO).column == "B"
    reading, data = read_for("describe", TWO, other_columns={"B": "only:sitraatti"})
    assert data == {"values": [1.4, 1.5]} and reading.sources["value"][0].unit == "g/l"


def test_a_group_that_the_table_lacks_is_asked_for_again():
    assert "No row has “Lead”" in question("describe", TWO, other_columns={"B": "only:Lead"}).message


def test_pooling_two_analytes_does_not_pool_their_units():
    assert question("describe", TWO, other_columns={"B": "ignore"}).column == "D"
    assert filled("describe", TWO, other_columns={"B": "ignore", "D": "convert"}) == {"values": [120, 1400, 124, 1500]}


@pytest.mark.parametrize(
    ("table", "answer"),
    [
        ("Aine,Result,Dilution / a,1.1,1 / a,1.2,1 / b,91,10 / b,92,10", "ignore"),
        ("Aine,Result,Dilution / a,1.1,1 / a,1.2,1 / b,1.3,10 / b,1.2,10", "multiply"),
        ("Aine,Result,Unit / a,1.1,g/L / a,1.2,g/L / b,1.3,mg/L / b,1.2,mg/L", "convert"),
    ],
)
def test_an_answer_about_factors_or_units_does_not_pool_two_analytes(table, answer):
    assert question("describe", table, other_columns={"C": answer}).groups == ["a", "b"]


def test_a_footer_for_each_group_is_found_within_it():
    table = "Id,Aine,Result / Q1,a,1.1 / Q1,b,9.1 / Q2,a,1.4 / Q2,b,9.4 / KA,a,1.25 / KA,b,9.25"
    assert question("describe", table, other_columns={"B": "only:a"}).option == "summary_rows"


def test_a_column_that_only_repeats_the_day_is_harmless():
    table = "Day,Pvm,Result / 1,1.3.2026,10.11 / 1,1.3.2026,10.12 / 2,2.3.2026,10.91 / 2,2.3.2026,10.92"
    assert filled("precision", table) == {"groups": [[10.11, 10.12], [10.91, 10.92]]}


def test_two_calibrations_are_told_by_their_slopes():
    table = "Yhdiste,Conc,Area / a,2,201 / a,4,398 / a,8,805 / b,2,520 / b,4,1035 / b,8,2090"
    assert question("calibration", table).groups == ["a", "b"]
    assert (
        len(filled("calibration", table.replace("520", "203").replace("1035", "402").replace("2090", "799"))["x"]) == 6
    )


def test_the_names_and_dilutions_of_standards_are_harmless():
    table = "Name,Made,Conc,Area / a,10,1,130 / a,10,1,131 / b,5,2,229 / b,5,2,231 / c,1,10,1030 / c,1,10,1032"
    assert filled("calibration", table)["x"] == [1, 1, 2, 2, 10, 10]


def test_a_constant_unit_is_held_against_that_of_the_limits():
    (layout,) = LAYOUTS["decision"]
    reading = read_table("Result;Yksikkö\n1,5;µg/kg", layout.columns)
    Filled(layout, reading, {"unit": "mg/kg"})
    assert "are in µg/kg, where mg/kg is needed" in str(reading.faults[0])


def test_the_unit_of_another_figure_is_not_that_of_the_results():
    reading, _ = read_for("describe", "Result,Unit,Temp,Temp unit / 1.5,mg/L,20.5,°C / 1.6,mg/L,20.7,°C")
    assert reading.clean().sources["value"][0].unit == "mg/L"


@pytest.mark.parametrize(
    "table",
    [
        "Näyte;Etumerkki;Tulos / W1;>;4 / W2;;3", "Id,Result,Op / W1,4,> / W2,3,=", "> 4 / 3", ">\t4 / \t3",
        "Result,Unit,Merkki / 4,mg/L,> / 3,mg/L,", "Result,Q,LOQ / 4,>,0.1 / 3,,0.1", "Q,Result / >,>4 / ,3",
        "記号,Result / ＞,4 / ,3",
    ],
)  # fmt: skip
def test_a_column_of_signs_is_simply_used(table):
    assert filled("decision", table) == {"values": [">4", 3]}


def test_a_sign_makes_a_figure_no_number():
    with pytest.raises(Refusal, match=r"Row 3, column B “Result”: “<0\.1” is not a number"):
        filled("describe", "Q,Result / ,1.5 / <,0.1 / ,1.6")


def test_signs_go_to_their_own_replicates():
    table = "Lab,Result 1,Q1,Result 2,Q2 / A,1,<,2, / B,3,,4,>"
    assert [lab["values"] for lab in filled("pt-round", table)["results"]] == [["<1", 2], [3, ">4"]]


@pytest.mark.parametrize(
    ("table", "answer", "values"),
    [
        ("Result,Op,Limit / 4,≤,5 / 3,≤,5", "signs:", [4, 3]),
        ("Result,Huom. / 0.1,<LOQ / 3,uusinta", "signs:A", ["<LOQ", 3]),
        ("Result,Merkintä / 0.1,U / 3,", "below:U", ["<0.1", 3]),
        ("Result,Qualifier / 0.1,U / 0.1,U", "below:U", ["<0.1", "<0.1"]),
        ("Result,Merkintä / 9,* / 3,", "only:", [3]),
        ("Result,Laimennus / 4,1 / 3,10 / <2,10", "multiply", [4, 30, "<20"]),
        ("Result,Kerroin / 10.1,1 / 10.3,1 / 5.1,2", "multiply", [10.1, 10.3, 10.2]),
        ("Result,Verdünnungsfaktor / 4,5 / 3,5", "multiply", [20, 15]),
        ("Result,Merkki / 4,GT / 3,", "signs:A", [">4", 3]),
        ("Result,Hígítás / 4,1:10 / 3,1:10", "multiply", [40, 30]),
        ("Result,Dilution / 4,2.5 / 3,2.5", "ignore", [4, 3]),
    ],
)
def test_qualifiers_and_factors_in_doubt_are_asked_about(table, answer, values):
    assert question("decision", table).column == "B"
    assert filled("decision", table, other_columns={"B": answer}) == {"values": values}


def test_any_column_can_be_named_as_a_factor():
    assert filled("decision", "Result,Kerroin / 4,3 / 5,3", other_columns={"B": "multiply"}) == {"values": [12, 15]}


EXPORT = "Sample,Analyte,Qualifier,Result,UoM,Dilution,Analysis date / S1,Lead,<,0.01,mg/kg,10,2026-03-02"


def test_an_upload_of_results_leaves_none_of_an_export_s_columns_unheard():
    reading = read_table(source_of(EXPORT), RESULTS)
    assert [(asked.option, asked.column) for asked in reading.questions] == [
        ("assignment", "measured_at"),
        ("other_columns", "F"),
    ]
    answers = Options(assignment={"measured_at": [6]}, other_columns={"F": "multiply"})
    (row,) = read_table(source_of(EXPORT), RESULTS, answers).clean().rows
    assert (row.values["value"][0].limit, row.values["unit"], row.values["measured_at"].day) == (
        Decimal("0.1"),
        "mg/kg",
        2,
    )


def test_results_that_are_each_judged_alone_may_lie_far_apart():
    table = "Sample,Matrix,Analyte,Result / S1,Soil,Pb,90 / S2,Soil,Pb,91 / S3,Water,Pb,0.1 / S4,Water,Pb,0.11"
    assert read_table(source_of(table), RESULTS).ok


@pytest.mark.parametrize(
    ("remark", "bound"),
    [
        (">ULOQ", ">4"), ("> range", ">4"), (">>", ">4"), ("&gt;", ">4"), ("gt", ">4"), ("greater than", ">4"),
        ("OVER", ">4"), ("Above calibration range", ">4"), ("> 4", ">4"), ("<BG", "<4"), ("<4", "<4"),
    ],
)  # fmt: skip
def test_a_remark_that_makes_a_bound_is_asked_about(remark, bound):
    table = f"Sample,Result,Remark / W1,4,{remark} / W2,3,"
    assert question("decision", table).column == "C"
    assert filled("decision", table, other_columns={"C": "signs:B"}) == {"values": [bound, 3]}


@pytest.mark.parametrize("remark", ["<none>", "<-- check", "=> repeat", "<25 °C", "less than 15", "overnight"])
def test_other_remarks_make_no_bound(remark):
    assert filled("describe", beside("Remark", f"|{remark}||")) == {"values": FOUR}


@pytest.mark.parametrize(
    ("header", "kept", "rejected"), [("Valid", "TRUE", "FALSE"), ("Included", "ja", "nein"), ("Tila", "OK", "Rejected")]
)
def test_a_row_that_the_laboratory_set_aside_is_asked_about(header, kept, rejected):
    table = beside(header, "|".join([kept] * 4 + [rejected]), [*FOUR, 10.6])
    assert f"“{rejected}” may qualify" in question("describe", table).message
    assert filled("describe", table, other_columns={"B": f"only:{kept}"}) == {"values": FOUR}


@pytest.mark.parametrize("header", ["Compound", "Component Name", "Parameter", "Peak Name", "Test name"])
def test_two_assays_at_one_level_are_told_by_their_header(header):
    table = beside(header, "Paracetamol|Caffeine|Paracetamol|Caffeine")
    assert question("describe", table).groups == ["Paracetamol", "Caffeine"]


def test_coverage_factors_under_an_unknown_header_are_asked_about():
    table = "Lab,Result,U,Kattavuuskerroin / A,10.1,0.2,2 / B,11,0.2,1"
    assert question("pt-round", table).column == "k"
    assert [result["k"] for result in filled("pt-round", table, assignment={"k": [3]})["results"]] == [2, 1]
    assert len(filled("pt-round", table.replace("Kattavuuskerroin", "n"))["results"]) == 2


def test_a_capacity_factor_and_the_volume_of_stock_are_harmless():
    assert filled("describe", beside("Capacity factor", "2|2|2|2")) == {"values": FOUR}
    table = "Conc,Area,Stock (mL) / 1,1010,0.5 / 2,1985,1 / 3,3040,1.5 / 4,3990,2"
    assert filled("calibration", table)["x"] == [1, 2, 3, 4]
