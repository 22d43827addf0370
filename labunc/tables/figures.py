"""A table's numbers as evidence. These are floats for comparing, and never the values that are imported."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from labunc.calc import numerals
from labunc.calc.numerals import DecimalMark
from labunc.tables.cells import figure
from labunc.tables.grid import StoredNumber


class Figure(NamedTuple):
    value: float
    step: float  # one unit of the last digit that was written


def figures_of(texts: Sequence[str], mark: DecimalMark | None = None) -> list[Figure | None]:
    """Return the figure in each cell of a column, or None. A bound counts as its figure."""
    readings = [numerals.readings(figure(text)) if text else {} for text in texts]
    certain = {next(iter(meanings)) for meanings in readings if len(meanings) == 1}
    if mark is None and len(certain) == 1:
        mark = certain.pop()
    figures: list[Figure | None] = []
    for text, meanings in zip(texts, readings, strict=True):
        if not meanings:
            figures.append(None)
        elif isinstance(text, StoredNumber) and "." in meanings:
            figures.append(_figure(meanings["."]))
        elif mark in meanings:
            figures.append(_figure(meanings[mark]))
        else:
            figures.append(_figure(min(meanings.values(), key=abs)))
    return figures


def _figure(number: Decimal) -> Figure:
    return Figure(float(number), 10.0 ** int(number.as_tuple().exponent))
