"""Excel workbooks since 2007 (ECMA-376)."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, reduce

from labunc.tables.grid import MAX_CELL_LENGTH, MAX_CELLS, place, too_large
from labunc.tables.sources.package import Event, Package, inside, skip
from labunc.tables.sources.sheets import BUILT_IN_FORMATS, NOT_CALCULATED, Rows, Sheet, formatted, iso_date

_TRUE = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


@dataclass
class _Book:
    strings: list[str] = field(default_factory=list)
    formats: dict[int, str] = field(default_factory=dict)  # by the index of a cell's style
    from_1904: bool = False
    uncalculated: bool = False


def sheets(package: Package) -> Iterator[Sheet]:
    main = dict(_related(package, "").values())["officeDocument"]
    related = _related(package, main)
    parts = dict(related.values())
    book = _Book()
    if parts.get("sharedStrings", "") in package:
        book.strings = _strings(package.events(parts["sharedStrings"]))
    if "styles" in parts:
        book.formats = _formats(package.events(parts["styles"]))
    listed = []
    for tag, attributes in package.tags(main):
        if tag == "workbookPr" and attributes.get("date1904") in _TRUE:
            book.from_1904 = True
        elif tag == "calcPr":
            book.uncalculated = attributes.get("fullCalcOnLoad") in _TRUE
        elif tag == "sheet" and "name" in attributes:
            listed.append(attributes)
    for sheet in listed:
        kind, part = related[next(value for name, value in sheet.items() if name.endswith(":id"))]
        if kind == "worksheet":
            hidden = sheet.get("state", "visible") != "visible"
            yield Sheet(sheet["name"], hidden, _rows(package.events(part), book))


def _related(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by its id."""
    folder, name = posixpath.split(part)
    return {
        link["Id"]: (
            posixpath.basename(link["Type"]),
            posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
        )
        for tag, link in package.tags(posixpath.join(folder, "_rels", f"{name}.rels"))
        if tag == "Relationship"
    }


def _strings(events: Iterator[Event]) -> list[str]:
    strings = []
    for event, tag, _ in events:
        if event == "start" and tag == "si":
            strings.append(_content(events)[0])
            if len(strings) > MAX_CELLS:
                raise too_large(f"{MAX_CELLS:,} cells")
    return strings


def _formats(events: Iterator[Event]) -> dict[int, str]:
    codes, styles = dict(BUILT_IN_FORMATS), []
    for event, section, _ in events:
        if event == "start" and section in ("numFmts", "cellXfs"):
            for inner, tag, attributes in inside(events):
                if inner == "start" and tag == "numFmt":
                    codes[int(attributes["numFmtId"])] = attributes["formatCode"]
                elif inner == "start" and tag == "xf":
                    styles.append(int(attributes.get("numFmtId", 0)))
    return {index: codes[style] for index, style in enumerate(styles) if style in codes}


def _rows(events: Iterator[Event], book: _Book) -> Rows:
    number, index = 0, -1
    cells: list[str] = []
    for event, tag, attributes in events:
        if event == "start" and tag == "c":
            index = _column(attributes["r"].rstrip("0123456789")) if "r" in attributes else index + 1
            place(cells, index, _cell(attributes, events, book))
        elif event == "start" and tag == "row":
            number, index, cells = int(attributes.get("r", number + 1)), -1, []
        elif event == "end" and tag == "row":
            yield number, cells


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell's address")
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0) - 1


def _cell(attributes: dict[str, str], events: Iterator[Event], book: _Book) -> str:
    value, formula = _content(events)
    kind = attributes.get("t", "n")
    # A program that writes formulas without working them out leaves nothing there, or a zero.
    if formula and ((not value and kind != "str") or (value == "0" and book.uncalculated)):
        return NOT_CALCULATED
    if not value:
        return ""
    match kind:
        case "n":
            return formatted(float(value), book.formats.get(int(attributes.get("s", 0)), ""), book.from_1904)
        case "s":
            return book.strings[int(value)]
        case "b":
            return "TRUE" if value in _TRUE else "FALSE"
        case "d":
            return iso_date(value)
    return value


def _content(events: Iterator[Event]) -> tuple[str, bool]:
    """The text of a cell or a shared string, and whether a formula gives it."""
    text, formula, wanted = "", False, False
    content = inside(events)
    for event, name, _ in content:
        if event != "text":
            wanted = event == "start" and name in ("v", "t")
            formula = formula or name == "f"
            if name == "rPh":  # a guide to pronunciation
                skip(inside(content))
        elif wanted and len(text) <= MAX_CELL_LENGTH:
            text += name
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text, formula
