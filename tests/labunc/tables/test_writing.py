from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.tables import Censored, Column, csv_line, read_table, template, write_csv


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", " =1"])
def test_text_never_becomes_a_formula(text):
    assert csv_line([text]) == f'"\'{text.strip()}"\r\n'


def test_numbers_stay_numbers():
    assert csv_line([-1, -0.5, Decimal("-1.50"), None, "a;=1"]) == '-1,-0.5,-1.50,,"a;\'=1"\r\n'
    with pytest.raises(ValueError, match="cannot be written"):
        csv_line([float("nan")])


@settings(derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.tuples(
            st.text("'=-@\";, \t\nµ07a", min_size=1).map(str.strip).filter(bool),
            st.decimals(-2000, 2000, places=3) | st.integers(0, 999).map(Decimal),
        ),
        min_size=1,
    ),
    st.sampled_from([slice(2), slice(1), slice(1, 2)]),
)
def test_what_is_written_reads_back_the_same(rows, part):
    columns = [Column("name", "Name", "text"), Column("value", "Result")][part]
    rows = [row[part] for row in rows]
    reading = read_table(write_csv([column.title for column in columns], rows), columns).clean()
    assert [tuple(row.values.values()) for row in reading.rows] == rows


def test_a_template_reads_back_as_its_examples():
    below = Censored("<0.01", "<", Decimal("0.01"))
    columns = [
        Column("lab", "Laboratory", "text", examples=("007", "B")),
        Column("values", "Result", "result", takes="numbered", examples=((1.5, 2, 3), (below,))),
        Column("on", "Date", "date", required=False, examples=(date(2026, 3, 4),)),
        Column("late", "Late", "flag", examples=(True, False)),
    ]
    assert [list(row.values.values()) for row in read_table(template(columns), columns).clean().rows] == [
        ["007", (Decimal("1.5"), 2, 3), date(2026, 3, 4), True],
        ["B", (below, None, None), None, False],
    ]
