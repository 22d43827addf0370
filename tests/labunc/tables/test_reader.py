from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from labunc.calc.refusal import Refusal
from labunc.tables import Censored, Column, Options, read_table

SERIES = [Column("values", "Result")]
XY = [Column("x", "x"), Column("y", "y")]
LAB = Column("lab", "Laboratory", "text")
LABS = [LAB, Column("value", "Result", synonyms=("Ergebnis",))]
DAYS = [Column("groups", "Day", takes="rest")]


def shown(value):
    return "/".join(map(shown, value)) if isinstance(value, tuple) else str(value)


def read(text, columns=SERIES, **options):
    rows = read_table(text, columns, Options(**options)).clean().rows
    return " ".join(":".join(map(shown, row.values.values())) for row in rows)


def asked(text, columns=SERIES):
    reading = read_table(text, columns)
    with pytest.raises(Refusal):
        reading.clean()
    return [question.option for question in reading.questions]


def cells(kind, *texts, **options):
    columns = [Column("v", "V", kind, gaps=True)]
    text = "Name\tV\n" + "".join(f"a\t{text}\n" for text in texts)
    return read_table(text, columns, Options(**options)).clean().values("v")


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2.5", "1,5\n2,5", "1,5\r2.5", "Result\n1,5\n2,5", "Result, mg/L\n1,5\n2,5",
        "Result,ppm\n1,5\n2,5",
        "Study 5, day 2\n\nCd\n1,5\n2,5", "1,5 2,5", "1.5, 2.5", "1.5,2.5", "1,5\t2,5", "Result;1,5;2,5",
        "Sample;Cd\nA;1,5\nB;2,5", "Result\nmg/L\n1,5\n2,5", "1,5;\n2,5;", "Result (mg/L)\n1.5\n2.5",
    ],
)  # fmt: skip
def test_one_series_however_it_is_laid_out(text):
    assert read(text) == "1.5 2.5"


@pytest.mark.parametrize(
    "text",
    [
        "lab,value\nLab A,1.50\n007,2", "sep=;\nLABORATORY;result\nLab A;1,50\n007;2", "Lab A\t1,50\n007\t2",
        'Ergebnis , Lab\n "1,50" , Lab A\n2,007',
        "Lab      Result\n------   ------\nLab A    1.50\n007      2",
        "Round 3\nDate:;2026-01-01\n\n;Lab;Result;Note\n;Lab A;1,50\n;;\n;Lab;Result;Note\n;007;2;late",
        'lab,value\nLab A,1.50\n="007",2',
    ],
)  # fmt: skip
def test_two_columns_however_they_are_laid_out(text):
    assert read(text, LABS) == "Lab A:1.50 007:2"


def test_the_reading_says_what_went_where_and_what_was_left():
    reading = read_table("Round 3\n\nLab;Note;Result [mg/kg]\nA;x;1\nB;;3\nMean;;2", [Column("value", "Result")])
    (source,) = reading.clean().sources["value"]
    assert (reading.header_row, source.letter, source.unit) == (3, "C", "mg/kg")
    assert [source.header for source in reading.unused] == ["Lab", "Note"]
    assert [row[:2] for row in reading.skipped] == [(1, "title"), (2, "empty"), (6, "summary")]
    assert [row.number for row in reading.rows] == [4, 5]


def test_faults_name_row_and_column_and_leave_a_preview():
    reading = read_table("Lab;Result\nA;n.d.\nB;2\nC;", LABS)
    assert reading.values("value") == [None, 2, None]
    with pytest.raises(Refusal, match=r"Row 2, column B “Result”: “n\.d\.” is not.*Row 4.*is missing"):
        reading.clean()


@pytest.mark.parametrize("bad", ["1.2x", "NaN", "1e999", "99e99", "<0.01", "#DIV/0!", "1O.2"])
def test_a_bad_first_value_is_not_taken_for_a_header(bad):
    assert [fault.row for fault in read_table(f"{bad}\n1.5\n2.5", SERIES).faults] == [1]


@pytest.mark.parametrize(
    "text",
    [
        "lab,value\nA,1,5\nB,2",
        "lab value\nA 1\n2\nC 3",
        "lab,value,\nA,1,5\nB,2,5",
    ],
)
def test_cells_that_may_have_slipped_are_refused(text):
    assert read_table(text, LABS).faults


@pytest.mark.parametrize("text", ["", " \n", "Result", ";;\n;;"])
def test_an_empty_table_is_a_fault(text):
    assert "no rows" in str(read_table(text, SERIES).faults[0])


@pytest.mark.parametrize(
    "text",
    ["1,234\n2,345", "1,234\n0.5", "1.234\n0,5", "987\n1.034", "n;Result\n1;1.234", "1,234\n1,5\n2.5"],
)
def test_a_mark_that_could_part_thousands_is_asked_about(text):
    assert asked(text) == ["decimal_mark"]


def test_the_decimal_mark_comes_from_an_answer_or_the_other_cells():
    assert read("1,234", decimal_mark=".") == "1234"
    assert read("1,234", decimal_mark=",") == read("1.234") == "1.234"
    assert read("x;y\n0,5;1,234", XY) == "0.5:1.234"
    assert read("1.234\n2.345,6") == "1234 2345.6"


def test_commas_between_whole_numbers_part_columns_only_under_two_headers():
    assert read("x,y\n1,10\n2,20", XY) == read("1,10\n2,20", XY, separator="comma") == "1:10 2:20"
    assert "decimal commas" in read_table("1,10\n2,20", XY).questions[0].message


def test_percent_signs():
    assert cells("percent", "98,5 %", "99") == [Decimal("98.5"), 99]
    assert asked("98.5%\n99%") == ["percent_as"]
    assert (read("98.5%", percent_as="percent"), read("98.5%", percent_as="fraction")) == ("98.5", "0.985")
    with pytest.raises(Refusal, match="among percentages"):
        cells("percent", "98.5%", "0.991")


def test_fractions_are_not_silently_percentages():
    recovery = [Column("r", "Recovery", "percent")]
    assert asked("Recovery\n0.985\n1.01", recovery) == ["small_percentages"]
    assert read("Recovery\n0.985", recovery, small_percentages="fraction") == "98.5"
    assert read("Recovery (%)\n0.985", recovery) == "0.985"


def test_censored_results_stay_censored():
    assert cells("result", "< 0,01", ">=200", "n.d.", "<LOQ", "", "-", "0") == [
        Censored("< 0,01", "<", Decimal("0.01")), Censored(">=200", "≥", Decimal(200)),
        Censored("n.d.", "<"), Censored("<LOQ", "<"), None, None, 0,
    ]  # fmt: skip


def test_whole_numbers_and_flags():
    assert cells("integer", "12", "3.0") == [12, 3]
    assert cells("flag", "Yes", "FALSE", "") == [True, False, None]
    for kind, text in [("integer", "2.5"), ("flag", "maybe"), ("text", "#N/A"), ("date", "31/02/2026")]:
        with pytest.raises(Refusal, match="Row 2"):
            cells(kind, text)


@pytest.mark.parametrize(
    "text",
    ["2026-04-23", "23.04.2026", "4/23/26", "23-Apr-26", "April 23rd, 2026", "20260423", "23 квітня 2026 р.",
     "Thursday, 23 April 2026", "2026/4/23 14:30"],
)  # fmt: skip
def test_spellings_of_a_date(text):
    assert cells("date", text) == [date(2026, 4, 23)]


def test_day_and_month_are_never_guessed():
    assert asked("03/04/2026", [Column("d", "Date", "date")]) == ["date_order"]
    assert cells("date", "03/04/2026", date_order="month-first") == [date(2026, 3, 4)]
    assert cells("date", "03/04/2026", "23/04/2026")[0] == date(2026, 4, 3)
    with pytest.raises(Refusal, match="both"):
        cells("date", "04/23/2026", "23/04/2026")


def test_a_time_keeps_its_zone():
    assert cells("datetime", "4/23/2026 2:30 PM UTC") == [datetime(2026, 4, 23, 14, 30, tzinfo=UTC)]


def test_replicates_keep_their_headers_and_gaps():
    columns = [LAB, Column("values", "Result", takes="numbered")]
    text = "Lab;Result 1;Result (2);result_3 (mg/L);Mean\nA;1;;3;2"
    assert read(text, columns) == read("A;1;;3\nB;1;2;3", columns).split()[0] == "A:1/None/3"
    assert [source.unit for source in read_table(text, columns).sources["values"]] == [None, None, "mg/L"]


def test_a_wide_layout_takes_the_rest_but_not_its_bookkeeping():
    assert read("No.;Mon;Tue;Mean\n1;5;7;6\n2;6;;6", DAYS) == "5/7 6/None"
    reading = read_table("Lab;Cr(VI);Benzo(a)pyrene (µg/kg);N\nA;1;2;3", [LAB, *DAYS])
    assert [source.label for source in reading.sources["groups"]] == ["Cr(VI)", "Benzo(a)pyrene", "N"]
    assert asked("1;2;3\n5;6;7", DAYS) == ["header_row"]
    assert asked("Vial;Mon\n1;5\n2;6\n3;5", DAYS) == ["assignment"]


def test_a_doubtful_column_is_asked_about_and_can_be_assigned():
    assert asked("Conc;Area\n1;2", XY) == ["assignment"] * 2
    assert read("Area;Conc\n1;2", XY, assignment={"x": [1], "y": [0]}) == "2:1"
    assert asked("Result;Result\n1;2") == ["assignment"]
    assert read_table("a;b\n1;2", XY, Options(assignment={"x": [0], "y": [0]})).faults


def test_standard_expanded_and_relative_uncertainty_are_not_confused():
    expanded = Column("U", "U", required=False)
    relative = Column("U_percent", "U (%)", "percent", required=False)
    assert read("Result;U (%)\n1;2", [*SERIES, expanded, relative]) == "1:None:2"
    assert read("Result;U (mg/L)\n1;2", [*SERIES, expanded, relative]) == "1:2:None"
    assert asked("Result;u\n1;2", [*SERIES, expanded]) == ["assignment"]
    assert asked("Result (mg/L);U (%)\n1;2", [*SERIES, expanded]) == ["assignment"]


@pytest.mark.parametrize("label", ["Mean", "SD", "Total:", "Average (n = 2)", "%RSD", "Std. dev.", "Среднее"])
def test_a_summary_is_never_silently_data(label):
    text = f"Lab;Result\nA;1\nB;3\n{label};2"
    assert read(text) == "1 3"
    assert asked(text, LABS) == ["summary_rows"]
    assert read(text, LABS, summary_rows="skip") == read(text, LABS, skip_rows=[4]) == "A:1 B:3"
    assert read(text, summary_rows="keep") == "1 3 2"


def test_doubtful_rows_are_asked_about():
    assert asked("1.0\n2.0\n4.0\n\n2.33\n1.53") == ["summary_rows"]
    assert asked("Day;Result\n1;5\nMean;5\n2;6") == ["summary_rows"]
    assert asked("A;1\nLab;Result\nB;2", LABS) == ["header_row"]
    assert read("Lab;Result\nTotal aflatoxins;1\nN;2\nP;3", LABS) == "Total aflatoxins:1 N:2 P:3"


def test_a_second_table_in_another_unit_or_order_is_not_joined_to_the_first():
    assert read_table("Lab;Result (mg/L)\nA;1\nLab;Result (µg/L)\nB;2", LABS).faults
    assert read_table("x;y\n1;2\ny;x\n3;4", XY).faults
