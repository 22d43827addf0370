from datetime import UTC, datetime
from decimal import Decimal

import pytest

from labunc.reports.workbook import Formula, Workbook
from tests.support.reports import Book


def written(*cells, name="Sheet"):
    book = Workbook("Title", datetime.now(UTC))
    book.sheet(name).add("Label", *cells)
    book.sheet(name)
    return Book(book.content())


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "+1", "@SUM(A1)", "007", "1e5", "https://example.org", "<r>&</r>"])
def test_text_stays_text(text):
    book = written(text, name=text)
    assert book.values[1, "B1"].strip() == text
    assert not book.formulas
    assert b"hyperlink" not in book.parts["xl/worksheets/sheet1.xml"]


def test_numbers_are_numbers_and_a_formula_keeps_its_value():
    book = written(Decimal("0.10"), 2, Formula("B1*C1", 0.2), "a\0b\ud800", name="a/b" * 30)
    assert list(book.values.values()) == ["Label", 0.1, 2, 0.2, "a b "]
    assert book.formulas == {(1, "D1"): "B1*C1"}
