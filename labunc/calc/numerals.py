"""Numbers as people type them: 1,5 and 1.5 are the same, and what could be read two ways is refused."""

import re
from decimal import Decimal
from typing import Literal

from labunc.calc.refusal import quoted

DecimalMark = Literal[".", ","]

MAX_LENGTH = 60
# Typographic minus signs, spaces, apostrophes and superscripts, to those of a keyboard.
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009’⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "--   '0123456789-+")
_POWER_OF_TEN = re.compile(r"\s*[×x·*]\s*10(?:\^|(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]))")
_STRAY_POWER = re.compile(r"(?<![e⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]")


def _pattern(mark: str, separators: str) -> re.Pattern[str]:
    """Return the pattern of a number with this decimal mark, and one of `separators` between its thousands."""
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{separators}])\d{{3}}(?:(?P=group)\d{{3}})*"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)"
    return re.compile(rf"[+-]?{digits}(?:[eE][+-]?0?\d{{1,2}})?", re.ASCII)  # instruments write E+003


_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {
    ".": _pattern(mark=".", separators=", '"),
    ",": _pattern(mark=",", separators=". '"),
}


def readings(text: str) -> dict[DecimalMark, Decimal]:
    """Return what a text means under each decimal mark that it fits: `1,234` fits both, `1,5` only one.

    >>> readings("1,234")
    {'.': Decimal('1234'), ',': Decimal('1.234')}
    """
    text = text.strip()
    if len(text) > MAX_LENGTH:
        return {}
    text = _POWER_OF_TEN.sub("e", text)
    if _STRAY_POWER.search(text):  # 10² is not 102
        return {}
    text = text.translate(_PLAIN)
    meanings = {}
    for mark, pattern in _WRITTEN_WITH.items():
        match = pattern.fullmatch(text)
        if match is None:
            continue
        ungrouped = text
        thousands_separator = match["group"]
        if thousands_separator:
            ungrouped = text.replace(thousands_separator, "")
        meanings[mark] = Decimal(ungrouped.replace(",", "."))
    return meanings


def read_number(text: str, mark: DecimalMark | None = None) -> Decimal:
    """Return one typed number, or raise ValueError where it is none or could be read in two ways.

    Unless `mark` says otherwise, a lone point is the decimal point.

    >>> read_number("1,5")
    Decimal('1.5')
    """
    meanings = readings(text)
    if not meanings:
        raise ValueError(f"{quoted(text.strip())} is not a number.")
    if mark in meanings:
        return meanings[mark]
    if "," in text and len(set(meanings.values())) > 1:
        either = f"{meanings[',']} or {meanings['.']}"
        raise ValueError(f"{quoted(text.strip())} could mean {either}. Type one of those.")
    if "." in meanings:
        return meanings["."]
    return meanings[","]


def why_not_a_number(text: str) -> str | None:
    """Return the message with which `read_number` refuses a text; None where it reads it."""
    try:
        read_number(text)
    except ValueError as error:
        return str(error)
    return None


def decimal_marks(texts: list[str]) -> set[DecimalMark]:
    """Return the decimal marks of those numbers that fit only one."""
    marks: set[DecimalMark] = set()
    for text in texts:
        meanings = readings(text)
        if len(meanings) == 1:
            marks.update(meanings.keys())
    return marks


def decimal_mark(texts: list[str]) -> DecimalMark | None:
    """Return the mark that a series of numbers is written with, where some of them settle it and none disagrees."""
    marks = decimal_marks(texts)
    if len(marks) == 1:
        return marks.pop()
    return None


def split_series(text: str) -> list[str]:
    """Split a typed or pasted series into its entries, at lines, tabs, spaces, semicolons or `, `.

    >>> split_series("1,5 2,5; 3")
    ['1,5', '2,5', '3']
    """
    # Tabs and line breaks are a spreadsheet's cell borders, and a cell may hold "1 234,5".
    cells = [cell.strip() for cell in re.split(r"[\t\r\n;]", text) if cell.strip()]
    # No entry begins as the 000 of 12 000 does, so there the spaces are between thousands.
    has_thousands = any(readings(cell) and re.search(" 0", cell) for cell in cells)
    entries = []
    for cell in cells:
        has_decimals = len(cells) > 1 and ("." in cell or "," in cell)
        if (has_thousands or has_decimals) and readings(cell):
            entries.append(cell)
        else:
            entries += re.split(r",? +|,$", cell)
    return [entry for entry in entries if entry]
