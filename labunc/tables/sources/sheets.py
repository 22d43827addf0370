"""What the workbook formats share: a sheet, and a stored number as its format means it."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from math import isfinite
from typing import Literal, NamedTuple

from labunc.calc.refusal import Refusal
from labunc.tables.grid import StoredNumber

Rows = Iterator[tuple[int, list[str]]]

NOT_CALCULATED = "#NOT CALCULATED!"
# Excel does not write out the formats it has built in. Only their kind matters here.
BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)), "yyyy-mm-dd"),
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general', re.IGNORECASE)


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: Rows  # read on demand, and only until the next sheet is taken


def unreadable() -> Refusal:
    return Refusal(
        "",
        "This file is damaged, protected by a password, or not an xlsx, xls or ods workbook. "
        "Open it and save it again as xlsx or CSV.",
    )


def stored(number: float, *, percent: bool = False) -> str:
    if not isfinite(number):
        return "#NUM!"
    # A spreadsheet keeps 15 digits of what was typed; any beyond are the noise of binary fractions.
    value = Decimal(f"{number:.15g}").scaleb(2 if percent else 0)
    digits = f"{value:f}" if abs(value.adjusted()) < 15 else str(value)
    return StoredNumber(digits + "%" * percent)


def formatted(number: float, code: str, from_1904: bool) -> str:
    """A number of an Excel sheet, given the code of its cell's format."""
    match _meaning(code):
        case "percent":
            return stored(number, percent=True)
        case "mixed":
            return "#MIXED PERCENT FORMAT!"
        case "date":
            return _date(number, from_1904)
        case "code" if number.is_integer() and number >= 0:
            return StoredNumber(stored(number).zfill(len(code)))
    return stored(number)


@lru_cache(maxsize=256)
def _meaning(code: str) -> Literal["percent", "mixed", "date", "code", "number"]:
    bare = _LITERALS.sub("", code[:255]).lower()  # a quoted "%" is only a label: it does not multiply
    if "%" in bare:
        by_condition = re.search(r"\[[<>=]", code) and not all("%" in part for part in bare.split(";"))
        return "mixed" if by_condition else "percent"
    if re.search("[dmyhs]", bare):
        return "date"
    return "code" if re.fullmatch("0{2,20}", code) else "number"


def _date(serial: float, from_1904: bool) -> str:
    if not 0 <= serial < 2_958_000 - 1462:  # the year 9999
        return "#DATE!"
    epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
    moment = epoch + timedelta(seconds=round(serial * 86400))
    return moment.time().isoformat() if serial < 1 else iso_date(moment.isoformat())


def iso_date(text: str) -> str:
    return text.removesuffix("T00:00:00").replace("T", " ")
