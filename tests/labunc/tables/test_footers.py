"""Footers and blocks, in languages whose words the reader does not know."""

import pytest

from compliance.results.table import COLUMNS as RESULTS
from compliance.specifications.table import COLUMNS as LIMITS
from labunc.tables import read_table
from tests.support.tables import filled, question, read_for, source_of

FOUR = [10.1, 10.4, 9.9, 10.2]
CODES = "Sample;Result / Q1;10,1 / Q2;10,4 / Q3;9,9 / Q4;10,2"
NAMES = "Näyte;Tulos / omena;10,1 / päärynä;10,4 / luumu;9,9 / kirsikka;10,2"
BARE = "10,1 / 10,4 / 9,9 / 10,2"


@pytest.mark.parametrize(
    "table",
    [
        f"{CODES} / Keskiarvo;10,15",
        f"{CODES} / ka.;10,2",
        f"{CODES} / Lkm;4",
        f"{CODES} / Szórás;0,21",
        f"{CODES} / 平均値;10,15 / 標準偏差;0,208 / 検出限界;0,62",
        f"{CODES} / Átlag (n=4);10,15",
        f"{CODES} / Yhteensä;40,6",
        f"{CODES} / Mediaani;10,15",
        f"{CODES} / VK %;2,05",
        f"{CODES} / Pienin;9,9 / Suurin;10,4",
        f"{CODES} / Tavoite;10,0 / Hajonta;0,21 / Raja;10,6",
        f"{CODES} / Toteamisraja;0,05 / Määritysraja;0,15",
        f"{CODES} / ;10,15 / ;0,21",
        f"{CODES} / UCL;10,8 / LCL;9,5",
        f"{CODES} / X+2s;10,57 / X-2s;9,73",
        f"{CODES} / Alaraja;9,5 / Yläraja;10,5",
        CODES.replace("Q1", "Nolla;0,02 / Q1"),
        CODES.replace("Q3", "Blank;0,02 / Q3"),
        f"{CODES} / ; / Tilastot; / Keskiarvo;10,15 / Hyväksyjä;MK",
        f"{CODES} / Mean;10,15 / Target;10,0 / Action limit;10,8",
        f"{NAMES} / keskiarvo;10,15",
        f"{NAMES} / keskiarvo;10,2 / hajonta;0,2 / tavoite;10,0",
        f"{NAMES} / lukumäärä;4 / keskiarvo;10,2",
        f"{NAMES} / Mean;10,15 / tavoite;10,0",
        f"{NAMES} / vertailuarvo;10,2 / tavoitehajonta;0,4",
        f"{BARE} / 10,15 / 0,21",
        f"{BARE} / 10,15",
        "Nr;Wynik / 1;10,1 / 2;10,4 / 3;9,9 / 4;10,2 / Średnia;10,2",
        "Pvm;Tulos / 1.3.2026;10,1 / 2.3.2026;10,4 / 3.3.2026;9,9 / 4.3.2026;10,2 / KA;10,15",
        "Pvm;Näyte;Tulos / 1.3.2026;Q1;10,1 / 2.3.2026;Q2;10,4 / 3.3.2026;Q3;9,9 / 4.3.2026;Q4;10,2 / 4.3.2026;KA;10,2",
        "Type,Result / QC,10.1 / QC,10.4 / QC,9.9 / QC,10.2 / GEM,10.2",
        "Vial,Area,Result / A,5012,10.1 / B,5160,10.4 / C,4911,9.9 / D,5060,10.2 / Gem.,5036,10.2",
        "Result,Note / 10.1, / 10.4, / 9.9, / 10.2, / 10.2,ortalama",
        "Sample,Result / Q1,10.1 / Q2,10.4 / KA,10.25 / Q3,9.9 / Q4,10.2 / KA,10.05",
        "Päivä,Result / ma,10.1 / ma,10.4 / Mean,10.25 / ti,9.9 / ti,10.2 / Mean,10.05",
    ],
)
def test_a_footer_is_asked_about_and_left_out_whole(table):
    assert question("describe", table).option == "summary_rows"
    assert filled("describe", table, summary_rows="skip") == {"values": FOUR}


@pytest.mark.parametrize(
    ("table", "last"),
    [
        (f"{CODES} / Q5;10,15", 10.15),
        (f"{CODES} / Q5;4", 4),
        (f"{CODES} / R1;10,2", 10.2),
        (f"{CODES} / Uusinta;10,3", 10.3),
        (f"{CODES} / Uusinta;10,4", 10.4),
        (f"{CODES} / Uusinta;10,7 / Mean;10,26", 10.7),
        (f"{NAMES} / mansikka;10,2", 10.2),
        (f"{NAMES} / mansikka;25,0", 25),
        (f"{BARE} / 10,2", 10.2),
        (f"{BARE} / 15,3", 15.3),
        ("Lab,Result / A,10.1 / B,10.4 / C,9.9 / D,10.2 / E,10.15", 10.15),
        ("Nr,Who,Result / 1,AB,10.1 / 2,AB,10.4 / 3,AB,9.9 / 4,AB,10.2 / 5,Carla,10.2", 10.2),
        ("Id,Result,Note / Q1,10.1, / Q2,10.4, / Q3,9.9, / Q4,10.2, / Q5,10.2,new vial", 10.2),
        ("Type,Result / QC,10.1 / QC,10.4 / QC,9.9 / QC,10.2 / QC,10.15", 10.15),
    ],
)
def test_a_last_result_is_no_footer(table, last):
    assert filled("describe", table) == {"values": [*FOUR, last]}


def test_a_new_series_of_codes_is_no_footer():
    assert filled("describe", f"{CODES} / QC-1;10,2 / QC-2;10,0") == {"values": [*FOUR, 10.2, 10]}


def test_analytes_are_named_in_no_pattern():
    limits = "Analyte,Max / Lead,0.5 / Cadmium,0.1 / Nitrate,0.3 / PCB 28,3 / DDT,0.3"
    results = "Sample,Analyte,Result / Milk,Lead,0.5 / Tea,Zinc,0.1 / Rice,Nitrate,0.3 / Fish,PCB 28,0.3"
    assert len(read_table(source_of(limits), LIMITS).clean().rows) == 5
    assert len(read_table(source_of(results), RESULTS).clean().rows) == 4


def test_an_upload_of_results_asks_about_a_footer():
    results = "Sample,Analyte,Result / S1,Lead,0.5 / S2,Lead,0.1 / S3,Lead,0.3 / Keskiarvo,Lead,0.3"
    assert [asked.option for asked in read_table(source_of(results), RESULTS).questions] == ["summary_rows"]


def test_the_question_names_the_rows_and_the_evidence():
    asked = question("describe", f"{CODES} / Keskiarvo;10,15 / Hajonta;0,21")
    assert asked.message.startswith("Row 6, column A “Sample”: Its label, “Keskiarvo”, is unlike those above, and its")
    assert [choice.label for choice in asked.choices] == ["Leave out rows 6 to 7", "Read rows 6 to 7 as data"]


def test_the_first_result_of_a_new_day_may_equal_the_mean_so_far():
    table = "Day,Result / Mon,10.1 / Mon,10.3 / Mon,10.2 / Tue,10.2 / Tue,10.5"
    assert filled("precision", table) == {"groups": [[10.1, 10.3, 10.2], [10.2, 10.5]]}


@pytest.mark.parametrize("footer", ["Snitt,10.2,10.3", "Snitt,10.25,"])
def test_a_footer_under_replicates(footer):
    table = f"Day,Result 1,Result 2 / 1,10.1,10.2 / 2,10.5,10.6 / 3,10.0,10.1 / {footer}"
    assert question("precision", table).option == "summary_rows"
    assert len(filled("precision", table, summary_rows="skip")["groups"]) == 3


def test_a_footer_under_a_column_for_each_day():
    table = "Day 1,Day 2 / 10.1,10.3 / 10.4,10.6 / 9.9,10.0 / 10.13,10.30 / 0.25,0.30"
    assert question("precision", table).option == "summary_rows"


def test_the_scheme_s_own_figures_are_no_laboratories():
    table = "Lab,Result / 101,10.1 / 102,10.4 / 103,9.9 / 104,10.2 / Vertailuarvo,10.0 / Tavoitehajonta,0.4"
    assert question("pt-round", table).option == "summary_rows"
    assert len(filled("pt-round", table, summary_rows="skip")["results"]) == 4


STACKED = "Lyijy / Näyte;Tulos / A;1,1 / B;1,2 / Mean;1,15 /  / Kadmium / Näyte;Tulos / A;1,3 / B;1,2 / Mean;1,25"


def test_a_header_under_a_new_title_begins_another_block():
    assert question("describe", STACKED).groups == ["Lyijy", "Kadmium"]
    assert filled("describe", STACKED, other_columns={"block": "only:Kadmium"}) == {"values": [1.3, 1.2]}
    assert filled("describe", STACKED, other_columns={"block": "ignore"}) == {"values": [1.1, 1.2, 1.3, 1.2]}


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("Run 7, / For:,Pb / Id,Result / A,1.1 / Run 7, / For:,Cd / Id,Result / A,1.3", ["For: Pb", "For: Cd"]),
        ("Taso,1 / Id,Result / A,1.1 / B,1.2 / Taso,2 / Id,Result / A,1.3 / B,1.2", None),
        ("Id,Result / A,1.1 / B,1.2 / Sinkki, / Id,Result / A,1.3", ["from row 2", "Sinkki"]),
        ("Id,Result / Lyijy, / A,1.1 / B,1.2 / Sinkki, / A,20.3 / B,20.1", ["Lyijy", "Sinkki"]),
        ("Id,Result / A,1.1 / B,1.2 / Id,Result / A,20.3 / B,20.1", ["from row 2", "from row 5"]),
        ("1.1 / 1.2 / 1.15 /  / 20.3 / 20.1 / 20.2", ["from row 1", "from row 5"]),
    ],
)  # fmt: skip
def test_other_ways_of_stacking_blocks(table, names):
    reading, _ = read_for("describe", table)
    assert reading.questions[-1].groups == (names or ["Taso 1", "Taso 2"])


@pytest.mark.parametrize(
    "table",
    [
        "Id,Result / A,10.1 / B,10.4 /  / Id,Result / C,9.9 / D,10.2",
        "Report 7, / Id,Result / A,10.1 / B,10.4 / Report 7, / Id,Result / C,9.9 / D,10.2",
        "Report,Page 1 of 2 / Id,Result / A,10.1 / B,10.4 / Report,Page 2 of 2 / Id,Result / C,9.9 / D,10.2",
        "Id,Result / Morning, / A,10.1 / B,10.4 / Afternoon, / C,9.9 / D,10.2",
        "10.1 / 10.4 /  / 9.9 / 10.2",
    ],
)
def test_pages_and_parts_of_one_series_are_joined(table):
    assert filled("describe", table) == {"values": FOUR}


def test_a_stray_row_is_named_before_a_footer():
    table = CODES.replace("Q3", "Retest;25,0 / Q3") + " / Mean;13,12 / Tavoite;10,0"
    assert question("describe", table).message.startswith("Row 4, column A “Sample”: Its label, “Retest”")
