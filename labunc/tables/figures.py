"""A table's numbers as evidence. These are floats for comparing, and never the values that are imported."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from labunc.calc import numerals
from labunc.calc.numerals import DecimalMark
from labunc.tables.cells import figure
from labunc.tables.grid import StoredNumber


class Figure(NamedTuple):
    """A number in a cell, and how finely it was written."""

    value: float
    step: float  # one unit of the last digit that was written


def figures_of(texts: Sequence[str], mark: DecimalMark | None = None) -> list[Figure | None]:
    """Return the figure in each cell of a column, or None. A bound counts as its figure."""
    readings: list[dict[DecimalMark, Decimal]] = []
    certain_marks: set[DecimalMark] = set()
    for text in texts:
        by_mark = {}
        if text:
            by_mark = numerals.readings(figure(text))
        if len(by_mark) == 1:
            certain_marks.update(by_mark)
        readings.append(by_mark)
    if mark is None and len(certain_marks) == 1:
        mark = certain_marks.pop()

    figures: list[Figure | None] = []
    for text, by_mark in zip(texts, readings, strict=True):
        if not by_mark:
            figures.append(None)
        elif isinstance(text, StoredNumber) and "." in by_mark:
            figures.append(_figure(by_mark["."]))
        elif mark in by_mark:
            figures.append(_figure(by_mark[mark]))
        else:
            figures.append(_figure(min(by_mark.values(), key=abs)))
    return figures


def _figure(number: Decimal) -> Figure:
    exponent = int(number.as_tuple().exponent)
    return Figure(float(number), step=10.0**exponent)
