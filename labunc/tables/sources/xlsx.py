"""Reads the sheets of an Excel workbook since 2007 (xlsx, ECMA-376)."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from labunc.tables.grid import MAX_CELL_LENGTH, MAX_CELLS, Merge, place, struck_out, too_large
from labunc.tables.sources.number_formats import BUILT_IN_FORMATS
from labunc.tables.sources.package import Event, Package, inside, skip
from labunc.tables.sources.sheets import NOT_CALCULATED, Rows, Sheet, formatted, iso_date, superscript

_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")


class _Style(NamedTuple):
    code: str = ""  # of its number format
    struck: bool = False


@dataclass
class _Book:
    strings: list[str] = field(default_factory=list)
    styles: dict[int, _Style] = field(default_factory=dict)  # by the index that a cell gives
    from_1904: bool = False
    uncalculated: bool = False


def sheets(package: Package) -> Iterator[Sheet]:
    """Yield each worksheet of the workbook, in order."""
    main = dict(_related(package, "").values())["officeDocument"]
    related = _related(package, main)
    parts = dict(related.values())
    book = _Book()
    if parts.get("sharedStrings", "") in package:
        book.strings = _strings(package.events(parts["sharedStrings"]))
    if "styles" in parts:
        book.styles = _styles(package.events(parts["styles"]))
    listed = []
    for tag, attributes in package.tags(main):
        if tag == "workbookPr" and attributes.get("date1904") in _TRUE:
            book.from_1904 = True
        elif tag == "calcPr":
            book.uncalculated = attributes.get("fullCalcOnLoad") in _TRUE
        elif tag == "sheet" and "name" in attributes:
            listed.append(attributes)
    for sheet in listed:
        link_id = next(value for name, value in sheet.items() if name.endswith(":id"))
        kind, part = related[link_id]
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            merges: list[Merge] = []
            rows = _rows(package.events(part), book, merges)
            yield Sheet(sheet["name"], hidden, rows, merges)


def _related(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """Return the kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    links = posixpath.join(folder, "_rels", f"{name}.rels")
    related = {}
    for tag, link in package.tags(links):
        if tag == "Relationship":
            kind = posixpath.basename(link["Type"])
            path = posixpath.normpath(posixpath.join(folder, link["Target"]))
            related[link["Id"]] = kind, path.lstrip("/")
    return related


def _strings(events: Iterator[Event]) -> list[str]:
    strings = []
    for event, tag, _ in events:
        if event == "start" and tag == "si":
            strings.append(_text(inside(events)))
            if len(strings) > MAX_CELLS:
                raise too_large(f"{MAX_CELLS:,} cells")
    return strings


def _styles(events: Iterator[Event]) -> dict[int, _Style]:
    codes = dict(BUILT_IN_FORMATS)
    struck_fonts: list[bool] = []
    styles: list[dict[str, str]] = []
    for event, section, _ in events:
        if event == "start" and section in ("numFmts", "fonts", "cellXfs"):
            for tag, attributes in _tags(inside(events)):
                if tag == "numFmt":
                    codes[int(attributes["numFmtId"])] = attributes["formatCode"]
                elif tag == "font":
                    struck_fonts.append(False)
                elif tag == "strike" and struck_fonts:
                    struck_fonts[-1] = attributes.get("val", "1") in _TRUE
                elif tag == "xf":
                    styles.append(attributes)
    struck = {index for index, is_struck in enumerate(struck_fonts) if is_struck}
    by_index = {}
    for index, style in enumerate(styles):
        code = codes.get(_index(style, "numFmtId"), "")
        by_index[index] = _Style(code, struck=_index(style, "fontId") in struck)
    return by_index


def _tags(events: Iterator[Event]) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield the start tags. Of alternative content only one branch counts: the fallback, or else the first choice."""
    for event, tag, attributes in events:
        if event == "start" and tag == "AlternateContent":
            yield from _one_branch(inside(events))
        elif event == "start":
            yield tag, attributes


def _one_branch(events: Iterator[Event]) -> list[tuple[str, dict[str, str]]]:
    chosen: list[tuple[str, dict[str, str]]] = []
    for event, tag, _ in events:
        if event == "start":
            branch = list(_tags(inside(events)))
            if branch and (tag == "Fallback" or not chosen):
                chosen = branch
    return chosen


def _index(attributes: dict[str, str], name: str) -> int:
    return int(attributes.get(name) or 0)


def _rows(events: Iterator[Event], book: _Book, merges: list[Merge]) -> Rows:
    """Yield the numbered rows of a sheet, and append its merged ranges to `merges`."""
    number = 0
    index = -1
    cells: list[str] = []
    for event, tag, attributes in events:
        if event == "start" and tag == "c":
            if "r" in attributes:  # the cell's address, such as B7
                index = _column(attributes["r"].rstrip("0123456789"))
            else:
                index += 1
            place(cells, index, _cell(attributes, events, book))
        elif event == "start" and tag == "row":
            number = int(attributes.get("r", number + 1))
            index = -1
            cells = []
        elif event == "end" and tag == "row":
            yield number, cells
        elif event == "start" and tag == "mergeCell":
            match = _RANGE.fullmatch(attributes.get("ref", ""))
            if match:
                left, top, right, bottom = match.groups()
                merges.append(Merge(int(top), int(bottom), _column(left), _column(right)))


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    """Return the index of a column: 0 for A, 26 for AA."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell's address")
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _cell(attributes: dict[str, str], events: Iterator[Event], book: _Book) -> str:
    value, formula = _content(inside(events))
    kind = attributes.get("t") or "n"
    # A program that writes formulas without working them out leaves nothing there, or a zero.
    if formula and not value and kind != "str":
        return NOT_CALCULATED
    if formula and value == "0" and book.uncalculated:
        return NOT_CALCULATED
    if not value:
        return ""
    style = book.styles.get(_index(attributes, "s"), _Style())
    match kind:
        case "n":
            value = formatted(float(value), style.code, book.from_1904)
        case "s":
            value = book.strings[int(value)]
        case "b":
            value = "TRUE" if value in _TRUE else "FALSE"
        case "d":
            value = iso_date(value)
    if style.struck:
        return struck_out(value)
    return value


def _content(events: Iterator[Event]) -> tuple[str, bool]:
    """Return the text of a cell, and whether a formula gives it. An inline string stands in place of a value."""
    value = inline = ""
    formula = within_value = False
    for event, name, _ in events:
        if event == "text":
            if within_value and len(value) <= MAX_CELL_LENGTH:
                value += name
            continue
        within_value = event == "start" and name == "v"
        if name == "f":
            formula = True
        elif event == "start" and name == "is":
            inline = _text(inside(events))
    if inline:
        return inline, formula
    return _unescaped(value), formula


def _text(events: Iterator[Event]) -> str:
    """Return a string, whose runs may each have a font of their own."""
    text = ""
    within_text = raised = struck = False
    for event, name, attributes in events:
        if event == "text":
            if within_text and len(text) <= MAX_CELL_LENGTH:
                if raised:
                    text += superscript(name)
                else:
                    text += name
            continue
        within_text = event == "start" and name == "t"
        if name == "r":
            raised = False
        elif event == "start" and name == "vertAlign":
            raised = attributes.get("val") == "superscript"
        elif event == "start" and name == "strike":
            if attributes.get("val", "1") in _TRUE:
                struck = True
        elif event == "start" and name == "rPh":  # a guide to pronunciation
            skip(inside(events))
    text = _unescaped(text)
    if struck:
        return struck_out(text)
    return text


def _unescaped(text: str) -> str:
    """Return the text with each escape such as `_x000D_` replaced by its character."""
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
