"""What the workbook formats share: a sheet, and a stored number as its format means it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from math import isfinite
from typing import NamedTuple

from labunc.calc.refusal import Refusal
from labunc.tables.bounds import sign_of, threshold_of
from labunc.tables.grid import Merge, StoredNumber
from labunc.tables.sources.number_formats import meaning, section_for
from labunc.tables.units import is_unit

Rows = Iterator[tuple[int, list[str]]]

NOT_CALCULATED = "#NOT CALCULATED!"
_RAISED = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")


class Sheet(NamedTuple):
    """One sheet of a workbook."""

    name: str
    hidden: bool
    rows: Rows  # read on demand, and only until the next sheet is taken
    merges: list[Merge]  # complete once the rows have been read


def unreadable() -> Refusal:
    """Return the refusal for a workbook that cannot be opened."""
    return Refusal(
        "",
        "This file is damaged, protected by a password, or not an xlsx, xls or ods workbook. "
        "Open it and save it again as xlsx or CSV.",
    )


def superscript(text: str) -> str:
    """Return raised text in raised characters, so that the footnote mark of 0.52¹ is no digit of the number."""
    return text.translate(_RAISED)


def stored(number: float, *, percent: bool = False) -> str:
    """Return a workbook's number as text: 0.985 as `0.985`, or with `percent` as `98.5%`."""
    if not isfinite(number):
        return "#NUM!"
    # A spreadsheet keeps 15 digits of what was typed; any beyond are the noise of binary fractions.
    value = Decimal(f"{number:.15g}")
    if percent:
        value = value.scaleb(2)
    if abs(value.adjusted()) < 15:
        text = f"{value:f}"
    else:
        text = str(value)
    if percent:
        text += "%"
    return StoredNumber(text)


def formatted(number: float, code: str, from_1904: bool) -> str:
    """Return a number of an Excel sheet as text, given the code of its cell's format."""
    if not code:
        return stored(number)
    kind = meaning(code)
    if kind == "mixed":
        return "#MIXED PERCENT FORMAT!"
    if kind == "date":
        return _date(number, from_1904)
    if kind == "code" and number.is_integer() and number >= 0:
        return StoredNumber(stored(number).zfill(len(code)))
    section = section_for(number, code)
    if not section.shows_number and is_bound(section.before):
        return section.before
    text = stored(number, percent=kind == "percent")
    return with_fixed_text(text, section.before, section.after)


def is_bound(shown: str) -> bool:
    """Return whether a cell shows a bound such as `<0.01` or `n.d.`, whatever number it holds."""
    return bool(sign_of(shown) or threshold_of(shown))


def with_fixed_text(number: str, before: str, after: str) -> str:
    """Return a stored number with the sign that its format puts before it, and the unit that it puts after."""
    if not isinstance(number, StoredNumber):
        return number
    cell = StoredNumber(sign_of(before) + number)
    if is_unit(after) and not number.endswith("%"):
        cell.unit = after
    return cell


def _date(serial: float, from_1904: bool) -> str:
    if not 0 <= serial < 2_958_000 - 1462:  # the year 9999
        return "#DATE!"
    epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    moment = epoch + timedelta(seconds=round(serial * 86400))
    if serial < 1:  # a time of day, with no date
        return moment.time().isoformat()
    return iso_date(moment.isoformat())


def iso_date(text: str) -> str:
    """Return an ISO date and time with a space between them, or the date alone at midnight."""
    return text.removesuffix("T00:00:00").replace("T", " ")
