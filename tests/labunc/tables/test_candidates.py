"""Columns that count, and other columns whose header promises what their cells do not hold."""

import pytest

from labunc.tables.pasted import without_row_labels
from tests.support.tables import filled, question

AREAS = (2010, 3985, 6040, 7990)


def standards(header, *columns):
    rows = zip(*(column.split() for column in columns), map(str, AREAS), strict=True)
    return " / ".join([f"{header},Area", *map(",".join, rows)])


@pytest.mark.parametrize(
    ("table", "amounts"),
    [
        (standards("Level,Pitoisuus", "1 2 3 4", "2 4 6 8"), [2, 4, 6, 8]),
        (standards("Level,Conc", "1 2 3 4", "2.1 4.1 6.3 8.2"), [2.1, 4.1, 6.3, 8.2]),
        (standards("Standard,RT,ng/mL", "0 1 2 3", "5.11 5.12 5.13 5.14", "25 50 75 100"), [25, 50, 75, 100]),
        (standards("Level,Nominal", "1 2 4 5", "2 4 6 8"), [2, 4, 6, 8]),
        (standards("Level,Nominal", "4 3 2 1", "2 4 6 8"), [2, 4, 6, 8]),
        (standards("Level,Nominal", "1.0 2.0 3.0 4.0", "2 4 6 8"), [2, 4, 6, 8]),
        (standards("Name,Level,Nominal", "a b c d", "1 2 3 4", "2 4 6 8") + " / Total,10,20,20025", [2, 4, 6, 8]),
        (standards("Vial,Conc", "11 12 13 14", "1 2 3 4"), [1, 2, 3, 4]),
        (standards("Vial,Level,Nominal", "11 12 13 14", "1 2 3 4", "2 4 6 8"), [2, 4, 6, 8]),
        (standards("Level", "1 2 3 4"), [1, 2, 3, 4]),
        (standards("Level (mg/L),Height", "1 2 3 4", "20 40 60 80").replace("Height", "S/N"), [1, 2, 3, 4]),
        (standards("Conc,RT", "1 2 3 4", "5.11 5.12 5.13 5.14"), [1, 2, 3, 4]),
        (standards("No,Conc", "1 2 3 4", "1 2 3 4"), [1, 2, 3, 4]),
        (standards("Conc,Calculated", "1 2 3 4", "1.01 1.98 3.02 3.99"), [1, 2, 3, 4]),
    ],
)
def test_an_index_gives_way_to_the_one_other_candidate(table, amounts):
    assert filled("calibration", table) == {"x": amounts, "y": list(AREAS)}


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("calibration", standards("Level,Exp.,Calc.", "1 2 3 4", "2 4 6 8", "2.01 3.98 6.04 7.99")),
        ("calibration", standards("Level,S/N", "1 2 3 4", "21 40 63 79")),
        ("calibration", standards("Amount,Pitoisuus", "1 2 3 4", "2 4 6 8")),
        ("calibration", standards("Conc,Weight", "2 4 6 8", "0.02 0.04 0.06 0.08")),
        ("calibration", standards("Conc,Reading", "2 4 6 8", "1 2 3 4")),
        ("describe", "Result,Lyijy / 1,10.1 / 2,10.4 / 3,9.9"),
        ("describe", "Reading,Lyijy,Sinkki / 1,10.1,5.5 / 2,10.4,5.6 / 3,9.9,5.4"),
        ("describe", "Nro,Lyijy,Sinkki / 1,10.1,5.5 / 2,10.4,5.6 / 3,9.9,5.4"),
        ("describe", "Id\tResult\t / A\t10.1\t10.2 / B\t10.4\t10.3"),
        ("duplicates", "1\t10.1 / 2\t10.4 / 3\t9.9"),
        ("precision", "Day,Result 1,Result 2,R3 / 1,10.1,10.2,0.9991 / 2,10.3,10.2,0.9995"),
        ("precision", "Day,Result,R² / 1,10.1,0.9991 / 1,10.2,0.9991 / 2,10.3,0.9995"),
        ("pt-round", "Lab\tResult\t / A\t10.1\t10.2 / B\t10.4\t10.3"),
    ],
)
def test_two_candidates_mean_a_question(name, table):
    assert question(name, table).option == "assignment"


@pytest.mark.parametrize(
    "table",
    [
        "Ma,Ajo,Ti / 10.1,1,10.3 / 10.4,2,10.6 / 9.9,3,10.0",
        "Ma,Ti,KA / 10.1,10.4,10.25 / 10.4,10.7,10.55 / 9.9,10.2,10.05",
    ],
)
def test_an_index_or_a_mean_is_no_further_day(table):
    assert question("precision", table, layout="columns").option == "assignment"


@pytest.mark.parametrize(
    "table",
    [
        "1\t10.1 / 2\t10.4 / 3\t9.9", "1 10.1 / 2 10.4 / 3 9.9", "Ajo;Tulos / 1.;10,1 / 2.;10,4 / 3.;9,9",
        "2026-03-02\t10.1 / 2026-03-03\t10.4 / 2026-03-04\t9.9", "Reading,Lyijy / 1,10.1 / 2,10.4 / 3,9.9",
        "Measurement,Result / 1,10.1 / 2,10.4 / 3,9.9",
        "Pvm;Klo;Tulos / 2.3.26;9:10;10,1 / 3.3.26;9:15;10,4 / 4.3.26;9:05;9,9",
    ],
)  # fmt: skip
def test_run_numbers_and_dates_are_no_results(table):
    assert filled("describe", table) == {"values": [10.1, 10.4, 9.9]}


def test_replicates_under_mixed_headers_are_read_where_they_are_alike():
    table = "Day,Result 1,Result 2,Rep 3 / 1,10.1,10.2,10.3 / 2,10.3,10.2,10.1"
    assert filled("precision", table) == {"groups": [[10.1, 10.2, 10.3], [10.3, 10.2, 10.1]]}


@pytest.mark.parametrize(
    "pasted",
    [
        "1\t10,1\r\n2\t10,4\r\n3\t9,9\r\n4\t10,2", "1 10,1\n2 10,4\n3 9,9\n4 10,2", "10,1;41\n10,4;42\n9,9;43\n10,2;44",
        "2.3.2026\t09:10\t10,1\t10,4\n3.3.2026\t09:15\t9,9\t10,2",
    ],
)  # fmt: skip
def test_a_field_takes_pasted_results_without_their_row_labels(pasted):
    assert without_row_labels(pasted).split() == ["10,1", "10,4", "9,9", "10,2"]


@pytest.mark.parametrize(
    "pasted",
    [
        "1\n2\n3",
        "1 2 3",
        "1 1.1\n2 2.1\n3 3.2",
        "99 99.5\n100 101.2\n101 100.4\n102 101.1",
        "1\t2\n2\t3\n3\t5",
        "10.1\t10.2\n10.3\t10.4\n9.9\t10",
        "20260302\t20260410\n20260303\t20260411",
    ],
)
def test_a_block_of_results_stays_whole(pasted):
    assert without_row_labels(pasted) == pasted
