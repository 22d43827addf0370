"""Numbers as people type them: 1,5 and 1.5 are the same, and what could be read two ways is refused."""

import re
from decimal import Decimal
from typing import Literal

from labunc.calc.refusal import quoted

DecimalMark = Literal[".", ","]

MAX_LENGTH = 60
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009’⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "--   '0123456789-+")
_POWER_OF_TEN = re.compile(r"\s*[×x·*]\s*10(?:\^|(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]))")
_STRAY_POWER = re.compile(r"(?<![e⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]")


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{separators}])\d{{3}}(?:(?P=group)\d{{3}})*"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[+-]?{digits}(?:[eE][+-]?0?\d{{1,2}})?", re.ASCII)  # instruments write E+003


_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {".": _pattern(".", ", '"), ",": _pattern(",", ". '")}


def readings(text: str) -> dict[DecimalMark, Decimal]:
    """What the text means under each decimal mark that it fits: `1,234` fits both, `1,5` only one."""
    text = text.strip()
    if len(text) > MAX_LENGTH:
        return {}
    text = _POWER_OF_TEN.sub("e", text)
    if _STRAY_POWER.search(text):  # 10² is not 102
        return {}
    text = text.translate(_PLAIN)
    found = {}
    for mark, pattern in _WRITTEN_WITH.items():
        if match := pattern.fullmatch(text):
            bare = text.replace(match["group"], "") if match["group"] else text
            found[mark] = Decimal(bare.replace(",", "."))
    return found


def read_number(text: str, mark: DecimalMark | None = None) -> Decimal:
    """One typed number. Unless `mark` says otherwise, a lone point is the decimal point."""
    found = readings(text)
    if not found:
        raise ValueError(f"{quoted(text.strip())} is not a number.")
    if mark in found:
        return found[mark]
    if len(set(found.values())) > 1 and "," in text:
        raise ValueError(f"{quoted(text.strip())} could mean {found[',']} or {found['.']}. Type one of those.")
    return next(iter(found.values()))


def why_not_a_number(text: str) -> str | None:
    try:
        read_number(text)
    except ValueError as error:
        return str(error)
    return None


def decimal_marks(texts: list[str]) -> set[DecimalMark]:
    """The marks of those numbers that fit only one."""
    return {mark for found in map(readings, texts) if len(found) == 1 for mark in found}


def decimal_mark(texts: list[str]) -> DecimalMark | None:
    """The mark that a series of numbers is written with, where some of them settle it and none disagrees."""
    marks = decimal_marks(texts)
    return marks.pop() if len(marks) == 1 else None


def split_series(text: str) -> list[str]:
    """The entries of a typed or pasted series: apart by lines, tabs, spaces, semicolons or `, `."""
    # Tabs and line breaks are a spreadsheet's cell borders, and a cell may hold "1 234,5".
    cells = [cell.strip() for cell in re.split(r"[\t\r\n;]", text) if cell.strip()]
    # No entry begins as the 000 of 12 000 does, so there the spaces are between thousands.
    has_thousands = any(readings(cell) and re.search(" 0", cell) for cell in cells)
    entries = []
    for cell in cells:
        has_decimals = len(cells) > 1 and re.search(r"[.,]", cell)
        if (has_thousands or has_decimals) and readings(cell):
            entries.append(cell)
        else:
            entries += re.split(r",? +|,$", cell)
    return [entry for entry in entries if entry]
