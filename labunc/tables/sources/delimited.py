"""Text to rows: finding what separates the cells, and splitting there."""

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
_QUOTED = re.compile(r'"[^"]*"')
# "< 0.01", "98.5 %" and "Result (mg/L)" are one cell each.
_WORD = re.compile(r"(?:[<>≤≥]=? )?[^ \t]+(?: %(?!\S)| [(\[][^()\[\]]{1,40}[)\]])?")


def split(text: str, separator: str | None) -> tuple[str, tuple[GridRow, ...]]:
    """The name of the separator, and the rows."""
    text = _FENCE.sub("", text.lstrip("\ufeff")).rstrip("\x1a\r\n")  # DOS programs end a file with Ctrl-Z
    if _NOT_A_TABLE.match(text):
        raise Refusal("", "This is a document or a web page. Save its table as CSV or xlsx, or paste it.")
    if separator is not None and separator not in SEPARATORS:
        raise Refusal("", f"{quoted(separator)} is not a separator. Choose one of {', '.join(SEPARATORS)}.")
    if declared := _DECLARED.match(text):
        separator = separator or next(name for name, char in SEPARATORS.items() if char == declared[1])
        text = text[declared.end() :]
    sample = _sample(text)
    if separator is None and not re.search("[\r\n]", text.strip()) and (series := _series(text)):
        if readings(text) and not all(len(entry) == 3 for entry in series):  # 1 234, but not 101 102
            raise _one_or_two(text.strip())
        return "none", collect([(1, series)])
    separator = separator or _detect(sample)
    if separator == "space":
        return separator, collect(_aligned(text, sample))
    try:
        return separator, collect(_records(text, SEPARATORS[separator]))
    except _BadQuotes:  # perhaps no more than spaces after a closing quote
        tight = re.sub(rf'" +(?=[{SEPARATORS[separator]}\r\n]|$)', '"', text)
        return separator, collect(_records(tight, SEPARATORS[separator]))


class _BadQuotes(Refusal):
    pass


def _lines(text: str) -> Iterator[str]:
    for line in io.StringIO(text, newline=None):
        if len(line) > _MAX_LINE:
            raise too_large(f"{_MAX_LINE:,} characters in one line")
        yield line


def _sample(text: str) -> list[str]:
    """The first lines, with whatever is in quotes blanked out."""
    lines = _lines(_QUOTED.sub('""', text.lstrip("\r\n")[: 2 * _MAX_LINE]))
    return list(islice((line.strip(" \n") for line in lines if line.strip()), _SAMPLE_LINES))


def _series(line: str) -> list[str]:
    """Values typed on one line with spaces between them, such as `1,5 2,5` or `1,5, 2,5`."""
    if len(line) > _MAX_LINE or re.search(r"[\t;]", line):  # between these, an empty cell keeps its place
        return []
    entries = split_series(line)
    return entries if len(entries) > 1 and all(map(readings, entries)) else []


def _detect(lines: list[str]) -> str:
    names = ["tab", "semicolon", "bar"]
    if not _inside_numbers(lines, ","):
        names.append("comma")
    for part in (lines, lines[-2:]):  # the titles may outnumber the rows
        for name in names:
            if 2 * sum(SEPARATORS[name] in line for line in part) > len(part):
                return name
    if lines[:1] == ['""'] and not any("," in line for line in lines):
        return "comma"  # a CSV file of one column, as we write it
    spaced = sum(len(words) > 1 and any(map(looks_like_value, words)) for words in map(_WORD.findall, lines))
    if spaced and 2 * spaced >= len(lines) and not _inside_numbers(lines, " "):
        return "space"
    return next((name for name in names if lines and SEPARATORS[name] in lines[0]), "none")


def _inside_numbers(lines: list[str], char: str) -> bool:
    """Whether this is one column of numbers that hold the character: `1,5` is not a 1 and a 5."""
    whole = [looks_like_value(line) for line in lines]
    if True not in whole:
        return False
    first = whole.index(True)
    body = lines[first:]
    apart = sum(char in line and not value for line, value in zip(body, whole[first:], strict=True))
    if 2 * apart >= len(body):
        return False
    if first == 0:
        if char == ",":
            return len(body) > 1 or body[0].count(",") < 2
        return any(char not in line or "," in line for line in body)
    above = lines[first - 1].split(char)
    if len(above) > 1 and any(cell.strip() == '""' or looks_like_value(cell.strip()) for cell in above):
        return False
    _, found, after = re.sub(r"[(\[][^()\[\]]*[)\]]", "", lines[first - 1]).strip().partition(char)
    if not found or looks_like_unit(after.strip()):
        return True
    if char == ",":
        return after.startswith(" ")  # "Result, corrected" heads one column, and "x,y" two
    if spaced := next((line for line in body if " " in line and readings(line)), None):
        raise _one_or_two(spaced)
    return True


def _one_or_two(text: str) -> Refusal:
    return Refusal(
        "",
        f"{quoted(text)} could be one number or several. Choose the separator, or put semicolons between the values.",
    )


def _aligned(text: str, sample: list[str]) -> Iterator[tuple[int, list[str]]]:
    # Where wide gaps part the columns, a single space belongs to its cell ("Lab A").
    wide = all("  " in line for line in sample[-3:])
    for number, line in enumerate(_lines(text), 1):
        line = line.strip()
        if re.fullmatch(r"[-=_ ]{3,}", line):  # a rule under the header
            continue
        cells = re.split(r" {2,}", line) if wide else []
        if not cells or any(map(_series, cells)):
            cells = _WORD.findall(line)
        yield number, cells


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    number = widest = 0
    reader = csv.reader(_lines(text), delimiter=delimiter or "\t", skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            # Ditto marks in two rows would swallow everything between them into one cell.
            if any(cell.startswith((delimiter or "\n", "\n")) and _swallowed(cell) for cell in cells):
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
    """An unquoted 1,5 before an empty last cell leaves no trace once the row is trimmed."""
    if not any(cells[width:]) and re.search(r"(?:^|,)-?\d+,\d+,", ",".join(cells)):
        raise Refusal(
            "",
            f"Row {number} has more commas than the rows above it. "
            "If one is a decimal comma, use a point, or save the table with semicolons.",
        )


def _swallowed(cell: str) -> bool:
    return "\n" in cell and any(char.isdigit() for char in cell)
