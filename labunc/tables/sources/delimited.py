"""Splits text into rows and cells, after finding which separator it uses."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from labunc.calc.numerals import readings, split_series
from labunc.calc.refusal import Refusal, quoted
from labunc.tables.cells import looks_like_value
from labunc.tables.formulas import unescape
from labunc.tables.grid import GridRow, collect, too_large
from labunc.tables.options import SEPARATORS
from labunc.tables.units import looks_like_unit

_SAMPLE_LINES = 300
_MAX_LINE = 2**20
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|, ]*(?=[\r\n])', re.IGNORECASE)
_NOT_A_TABLE = re.compile(r"\s*(%PDF|\{\\rtf|<\?xml|<!doctype|<html|<table)", re.IGNORECASE)
_FENCE = re.compile(r"^ *```+\w* *(?=\r?$)", re.MULTILINE)  # around a table copied from a chat or a wiki
_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_QUOTED = re.compile(r'"[^"]*"')
# "< 0.01", "98.5 %" and "Result (mg/L)" are one cell each.
_WORD = re.compile(r"(?:[<>≤≥]=? )?[^ \t]+(?: %(?!\S)| [(\[][^()\[\]]{1,40}[)\]])?")


def split(text: str, separator: str | None) -> tuple[str, tuple[GridRow, ...]]:
    """Return the name of the separator and the rows of the text. With no separator given, detect it."""
    text = _FENCE.sub("", text.lstrip("\ufeff"))
    text = text.rstrip("\x1a\r\n")  # DOS programs end a file with Ctrl-Z
    if _NOT_A_TABLE.match(text):
        raise Refusal("", "This is a document or a web page. Save its table as CSV or xlsx, or paste it.")
    if separator is not None and separator not in SEPARATORS:
        raise Refusal("", f"{quoted(separator)} is not a separator. Choose one of {', '.join(SEPARATORS)}.")

    if declared := _DECLARED.match(text):  # Excel's first line, "sep=;"
        if separator is None:
            separator = next(name for name, char in SEPARATORS.items() if char == declared[1])
        text = text[declared.end() :]
    sample = _sample(text)
    if separator is None:
        if series := _lone_series(text):
            return "none", collect([(1, series)])
        separator = _detect(sample)
    if separator == "space":
        return separator, collect(_aligned(text, sample))

    delimiter = SEPARATORS[separator]
    try:
        return separator, collect(_records(text, delimiter))
    except _BadQuotes:  # perhaps no more than spaces after a closing quote
        tight = re.sub(rf'" +(?=[{delimiter}\r\n]|$)', '"', text)
        return separator, collect(_records(tight, delimiter))


class _BadQuotes(Refusal):
    """A quotation mark that is not closed where its cell ends."""


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=None):
        if len(line) > _MAX_LINE:
            raise too_large(f"{_MAX_LINE:,} characters in one line")
        yield line


def _sample(text: str) -> list[str]:
    """Return the first lines, with whatever is in quotes blanked out."""
    beginning = text.lstrip("\r\n")[: 2 * _MAX_LINE]
    lines = _lines(_QUOTED.sub('""', beginning))
    filled = (line.strip(" \n") for line in lines if line.strip())
    return list(islice(filled, _SAMPLE_LINES))


def _lone_series(text: str) -> list[str]:
    """Return the values of a text that is one line of them. Refuse a line that could also be one number."""
    if re.search("[\r\n]", text.strip()):
        return []
    series = _series(text)
    if series and readings(text):
        in_threes = all(len(entry) == 3 for entry in series)
        if not in_threes:  # 1 234, but not 101 102
            raise _one_or_two(text.strip())
    return series


def _series(line: str) -> list[str]:
    """Return the values typed on one line with spaces between them, such as `1,5 2,5` or `1,5, 2,5`."""
    if len(line) > _MAX_LINE or re.search(r"[\t;]", line):  # between these, an empty cell keeps its place
        return []
    entries = split_series(line)
    if len(entries) > 1 and all(map(readings, entries)):
        return entries
    return []


def _detect(lines: list[str]) -> str:
    """Return the name of the separator that most of these lines have."""
    names = ["tab", "semicolon", "bar"]
    if not _inside_numbers(lines, ","):
        names.append("comma")
    for part in (lines, lines[-2:]):  # the titles may outnumber the rows
        for name in names:
            separated = sum(SEPARATORS[name] in line for line in part)
            if 2 * separated > len(part):
                return name
    if lines[:1] == ['""'] and not any("," in line for line in lines):
        return "comma"  # a CSV file of one column, as we write it
    spaced = sum(map(_has_spaced_values, lines))
    if spaced and 2 * spaced >= len(lines) and not _inside_numbers(lines, " "):
        return "space"
    for name in names:
        if lines and SEPARATORS[name] in lines[0]:
            return name
    return "none"


def _has_spaced_values(line: str) -> bool:
    words = _WORD.findall(line)
    return len(words) > 1 and any(map(looks_like_value, words))


def _inside_numbers(lines: list[str], char: str) -> bool:
    """Return whether this is one column of numbers that hold the character: `1,5` is not a 1 and a 5."""
    is_value = [looks_like_value(line) for line in lines]
    if True not in is_value:
        return False
    first = is_value.index(True)
    body = lines[first:]
    separated = 0
    for line, is_one_value in zip(body, is_value[first:], strict=True):
        if char in line and not is_one_value:
            separated += 1
    if 2 * separated >= len(body):
        return False
    if first > 0:
        return _heads_one_column(lines[first - 1], body, char)
    if char == ",":
        return len(body) > 1 or body[0].count(",") < 2
    return any(char not in line or "," in line for line in body)


def _heads_one_column(header: str, body: list[str], char: str) -> bool:
    """Return whether the line above the values is a single header, though it may hold the character."""
    cells = [cell.strip() for cell in header.split(char)]
    if len(cells) > 1 and any(cell == '""' or looks_like_value(cell) for cell in cells):
        return False
    bare = _BRACKETED.sub("", header).strip()
    if char not in bare:
        return True
    _, _, after = bare.partition(char)
    if looks_like_unit(after.strip()):
        return True
    if char == ",":
        return after.startswith(" ")  # "Result, corrected" heads one column, and "x,y" two
    for line in body:
        if " " in line and readings(line):
            raise _one_or_two(line)
    return True


def _one_or_two(text: str) -> Refusal:
    return Refusal(
        "",
        f"{quoted(text)} could be one number or several. Choose the separator, or put semicolons between the values.",
    )


def _aligned(text: str, sample: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the numbered rows of a text whose columns are parted by spaces."""
    # Where wide gaps part the columns, a single space belongs to its cell ("Lab A").
    wide = all("  " in line for line in sample[-3:])
    for number, line in enumerate(_lines(text), 1):
        line = line.strip()
        if re.fullmatch(r"[-=_ ]{3,}", line):  # a rule under the header
            continue
        cells = []
        if wide:
            cells = re.split(r" {2,}", line)
        if not cells or any(map(_series, cells)):
            cells = _WORD.findall(line)
        yield number, cells


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the numbered rows of a CSV text."""
    number = widest = 0
    reader = csv.reader(_lines(text), delimiter=delimiter or "\t", skipinitialspace=True, strict=True)
    cell_ends = (delimiter or "\n", "\n")
    try:
        for cells in reader:
            # Ditto marks in two rows would swallow everything between them into one cell.
            if any(cell.startswith(cell_ends) and _swallowed(cell) for cell in cells):
                raise csv.Error
            number += 1
            if delimiter == "," and 1 < widest < len(cells):
                _check_spare_comma(number, cells, widest)
            widest = max(widest, len(cells))
            yield number, [unescape(cell) for cell in cells]
    except csv.Error:
        raise _BadQuotes(
            "",
            f'Row {number + 1} has a quotation mark (") that is not closed where its cell ends. Remove it.',
        ) from None


def _check_spare_comma(number: int, cells: list[str], width: int) -> None:
    """Refuse an unquoted 1,5 before an empty last cell, which leaves no trace once the row is trimmed."""
    if not any(cells[width:]) and re.search(r"(?:^|,)-?\d+,\d+,", ",".join(cells)):
        raise Refusal(
            "",
            f"Row {number} has more commas than the rows above it. "
            "If one is a decimal comma, use a point, or save the table with semicolons.",
        )


def _swallowed(cell: str) -> bool:
    return "\n" in cell and any(char.isdigit() for char in cell)
