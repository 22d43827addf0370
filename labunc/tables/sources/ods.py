"""Reads the sheets of an OpenDocument spreadsheet (ods)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from labunc.calc.numerals import readings
from labunc.tables.cells import ERROR, figure
from labunc.tables.grid import MAX_CELL_LENGTH, MAX_COLUMNS, Merge, StoredNumber, place, struck_out
from labunc.tables.sources.package import Event, Package, inside, skip
from labunc.tables.sources.sheets import (
    NOT_CALCULATED,
    Rows,
    Sheet,
    is_bound,
    iso_date,
    stored,
    superscript,
    unreadable,
    with_fixed_text,
)

CONTENT = "content.xml"
_AFTER_THE_NUMBER = re.compile(r"[-+−]?[\d.,\s]*\d(?:E[-+]?\d+)?\s*(.*)", re.DOTALL)


@dataclass
class _Styles:
    """The names of the styles that hide a sheet, strike text out, or raise it."""

    hidden: set[str] = field(default_factory=set)
    struck: set[str] = field(default_factory=set)
    raised: set[str] = field(default_factory=set)

    def add(self, name: str, events: Iterator[Event]) -> None:
        for _, _, attributes in events:
            if attributes.get("table:display") == "false":
                self.hidden.add(name)
            if attributes.get("style:text-line-through-style", "none") != "none":
                self.struck.add(name)
            if re.match("super|[1-9]", attributes.get("style:text-position", "")):
                self.raised.add(name)


def sheets(package: Package) -> Iterator[Sheet]:
    """Yield each sheet of the workbook, in order."""
    events = package.events(CONTENT)
    styles = _Styles()
    spreadsheet = False
    for event, tag, attributes in events:
        if event != "start":
            continue
        if tag == "style":
            styles.add(attributes.get("style:name", ""), inside(events))
        elif tag == "spreadsheet":
            spreadsheet = True
        elif tag == "dde-links":  # each holds a table of another program's values, which is no sheet
            skip(inside(events))
        elif tag == "table" and spreadsheet:
            table = inside(events)
            name = attributes["table:name"]  # under any other prefix, values and repeats would be missed
            walk = _Walk(styles)
            hidden = attributes.get("table:style-name") in styles.hidden
            yield Sheet(name, hidden, walk.rows(table), walk.merges)
            skip(table)
    if not spreadsheet:
        raise unreadable()


class _Walk:
    """One pass through a sheet."""

    def __init__(self, styles: _Styles) -> None:
        self.styles = styles
        self.merges: list[Merge] = []
        self.column_styles: list[str] = []  # for the cells that name no style
        self.number = 1

    def rows(self, events: Iterator[Event]) -> Rows:
        for event, tag, attributes in events:
            if event != "start":
                continue
            if tag == "shapes":
                skip(inside(events))
            elif tag == "table-column":
                self._note_column(attributes)
            elif tag == "table-row":
                repeats = _repeats(attributes, "table:number-rows-repeated")
                cells = self._cells(inside(events))
                if cells:  # a sheet often ends in a million empty rows
                    for offset in range(repeats):
                        yield self.number + offset, cells
                self.number += repeats

    def _note_column(self, attributes: dict[str, str]) -> None:
        repeats = _repeats(attributes, "table:number-columns-repeated")
        if len(self.column_styles) < MAX_COLUMNS:
            style = attributes.get("table:default-cell-style-name", "")
            self.column_styles += [style] * min(repeats, MAX_COLUMNS)

    def _cells(self, events: Iterator[Event]) -> list[str]:
        cells: list[str] = []
        index = 0
        for event, tag, attributes in events:
            if event == "start" and tag in ("table-cell", "covered-table-cell"):
                repeats = _repeats(attributes, "table:number-columns-repeated")
                shown, partly_struck = self._shown(inside(events))
                cell = _value(attributes, shown)
                if cell.strip() and tag == "table-cell":  # what a merged cell covers cannot be seen
                    self._note_merge(index, attributes)
                    for column in range(index, index + repeats):
                        if partly_struck or self._style(column, attributes) in self.styles.struck:
                            place(cells, column, struck_out(cell))
                        else:
                            place(cells, column, cell)
                index += repeats
        return cells

    def _style(self, index: int, attributes: dict[str, str]) -> str:
        if "table:style-name" in attributes or index >= len(self.column_styles):
            return attributes.get("table:style-name", "")
        return self.column_styles[index]

    def _note_merge(self, index: int, attributes: dict[str, str]) -> None:
        height = _repeats(attributes, "table:number-rows-spanned")
        width = _repeats(attributes, "table:number-columns-spanned")
        if height > 1 or width > 1:
            last_row = self.number + height - 1
            last_column = index + width - 1
            self.merges.append(Merge(self.number, last_row, index, last_column))

    def _shown(self, events: Iterator[Event]) -> tuple[str | None, bool]:
        """Return the text of a cell, or None if it has no paragraph, and whether a part of it is struck out."""
        text = ""
        has_paragraph = in_paragraph = raised = struck = False
        for event, name, attributes in events:
            if event == "start" and (name == "annotation" or (not in_paragraph and name != "p")):
                skip(inside(events))  # a comment or a drawing
            elif event == "end":
                if name == "p":
                    in_paragraph = False
                elif name == "span":
                    raised = False
            elif len(text) > MAX_CELL_LENGTH:
                continue
            elif event == "text":
                if in_paragraph and raised:
                    text += superscript(name)
                elif in_paragraph:
                    text += name
            elif name == "p":
                if text:
                    text += "\n"
                has_paragraph = in_paragraph = True
            elif name == "span":
                style = attributes.get("text:style-name")
                raised = style in self.styles.raised
                if style in self.styles.struck:
                    struck = True
            elif name == "s":  # a run of spaces
                text += " " * min(_repeats(attributes, "text:c"), MAX_CELL_LENGTH)
            else:
                text += {"tab": "\t", "line-break": "\n"}.get(name, "")
        if not has_paragraph:
            return None, struck
        return text, struck


def _repeats(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


def _value(attributes: dict[str, str], shown: str | None) -> str:
    """Return what a cell holds, given its attributes and the text that it shows."""
    kind = attributes.get("office:value-type")
    has_value = any(name.endswith((":value", "-value")) for name in attributes)
    # A formula that gives an empty text has no value either, but it has an empty paragraph.
    if "table:formula" in attributes and shown is None and not has_value:
        return NOT_CALCULATED
    shown = shown or ""
    if attributes.get("calcext:value-type") == "error":
        return shown or "#VALUE!"
    if ERROR.fullmatch(shown) and shown.strip("#"):  # saved as the number 0; a row of # is only a narrow column
        return shown
    if kind != "float" and is_bound(shown):
        return shown
    match kind:
        case "float" | "currency":
            return _number(float(attributes["office:value"]), shown)
        case "percentage":
            return stored(float(attributes["office:value"]), percent=True)
        case "date":
            return iso_date(attributes["office:date-value"])
        case "boolean":
            return attributes["office:boolean-value"].upper()
    return shown


def _number(value: float, shown: str) -> str:
    number = stored(value)
    if shown.lstrip("0") == number:  # 7 shown as 007
        return StoredNumber(shown)
    if is_bound(shown):
        shown_figures = readings(figure(shown)).values()
        if value in map(float, shown_figures):  # the format only puts a sign in front
            return with_fixed_text(number, shown, "")
        return shown
    if match := _AFTER_THE_NUMBER.fullmatch(shown):
        return with_fixed_text(number, "", match[1])
    return number
