"""Workbooks in which text is always text: only a `Formula` is ever calculated."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from labunc import __version__

MOST_LETTERS = 32_767  # in one cell
STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "title": {"bold": True, "font_size": 14},
    "header": {"bold": True, "bottom": 1, "bg_color": "#e8f1f4", "text_wrap": True},
    "figure header": {"bold": True, "bottom": 1, "bg_color": "#e8f1f4", "align": "right"},
    "strong": {"bold": True},
    "figure": {"align": "right"},
    "muted": {"font_color": "#56626e"},
    "warning": {"bold": True, "font_color": "#b3261e"},
    "input": {"font_color": "#0000c0", "bg_color": "#fff9e0"},
    "marked": {"bg_color": "#e8f1f4"},
}
_UNWRITABLE = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Formula:
    """Built by the program, never from users' text. `value` is shown by viewers that do not calculate."""

    expression: str
    value: float | str


@dataclass(frozen=True)
class Styled:
    content: "Content"
    style: str = ""
    number_format: str = ""


Content = Formula | str | float | Decimal | date | None
Cell = Content | Styled


class Workbook:
    def __init__(self, title: str, dated: datetime) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True, "remove_timezone": True})
        self._formats: dict[tuple[str, str], Any] = {}
        self._book.set_properties(
            {"title": _writable(title)[:255], "created": dated.astimezone(UTC), "comments": f"labunc {__version__}"}
        )

    def sheet(self, name: str, widths: Sequence[float] = ()) -> "Sheet":
        name = re.sub(r"[\[\]:*?/\\'\s]+", " ", _writable(name)).strip()[:28] or "Sheet"
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        page = self._book.add_worksheet(f"{name} {len(taken) + 1}" if name.lower() in taken else name)
        page.set_paper(9)  # A4
        page.set_landscape()
        page.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        return Sheet(self, page)

    def format(self, style: str, number_format: str) -> Any:
        if (style, number_format) not in self._formats:
            look = STYLES[style] | {"valign": "top", "num_format": number_format or "General"}
            self._formats[style, number_format] = self._book.add_format(look)
        return self._formats[style, number_format]

    def content(self) -> bytes:
        """Finish the workbook."""
        self._book.close()
        return self._file.getvalue()


class Sheet:
    """Filled from the top. Rows and columns count from 0."""

    def __init__(self, book: Workbook, page: Any) -> None:
        self._book, self._page = book, page
        self.name: str = page.name
        self.next_row = 0

    def add(self, *cells: Cell, style: str = "") -> None:
        for column, cell in enumerate(cells):
            self.write(self.next_row, column, cell if isinstance(cell, Styled) else Styled(cell, style))
        self.next_row += 1

    def header(self, words: Sequence[str], figures: Iterable[str] = ()) -> None:
        """The titles of the columns of words, and then of those of figures."""
        self.add(*words, *(Styled(title, "figure header") for title in figures), style="header")

    def table(self, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
        self.header(header)
        for row in rows:
            self.add(*row)

    def address(self, row: int, column: int) -> str:
        """Of a cell, for a formula on another sheet."""
        return f"{quote_sheetname(self.name)}!{xl_rowcol_to_cell(row, column)}"

    def freeze(self, rows: int, columns: int = 0) -> None:
        self._page.freeze_panes(rows, columns)

    def write(self, row: int, column: int, cell: Cell) -> None:
        cell = cell if isinstance(cell, Styled) else Styled(cell)
        content, page = cell.content, self._page
        usual = "yyyy-mm-dd hh:mm" if isinstance(content, datetime) else "yyyy-mm-dd" * isinstance(content, date)
        look = self._book.format(cell.style, cell.number_format or usual)
        match content:
            case None | "":
                page.write_blank(row, column, None, look)
            case Formula():
                shown = content.value if isinstance(content.value, str) or math.isfinite(content.value) else "#NUM!"
                page.write_formula(row, column, f"={content.expression}", look, shown)
            case int() | float() | Decimal() if math.isfinite(content):
                page.write_number(row, column, float(content), look)
            case date():
                page.write_datetime(row, column, content, look)
            case _:
                page.write_string(row, column, _writable(str(content)), look)


def _writable(text: str) -> str:
    text = _UNWRITABLE.sub(" ", text)[: MOST_LETTERS - 1]
    # XlsxWriter takes text in these tags for its own markup, and would copy it into the file unescaped.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text
