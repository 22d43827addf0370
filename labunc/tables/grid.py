"""A table as rows of text, whatever it came from, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from typing import NamedTuple

from labunc.calc.refusal import Refusal
from labunc.calc.schema import MAX_ROWS
from labunc.records.documents import MAX_BYTES

MAX_UNPACKED = 200 * 2**20
MAX_COLUMNS = 2000
MAX_CELLS = 20 * MAX_ROWS
MAX_CELL_LENGTH = 32_767  # Excel's own
MAX_CHARACTERS = 2 * MAX_BYTES  # a workbook can repeat one long text in every cell
MAX_TITLE_ROWS = 100

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x1f\ud800-\udfff]")


class Formatted(str):
    """The text of a workbook's cell, with what its format adds."""

    struck = False  # all or part of it is struck out
    unit = ""  # shown after the number


class StoredNumber(Formatted):
    """A number that a workbook holds as a number, so that its point is certainly a decimal point."""


def reworded(cell: str, text: str) -> str:
    """Return other text in the format of this cell."""
    if not isinstance(cell, Formatted):
        return text
    changed = type(cell)(text)
    vars(changed).update(vars(cell))
    return changed


def struck_out(cell: str) -> str:
    """Return this cell, marked as struck out."""
    if isinstance(cell, Formatted):
        marked = copy(cell)
    else:
        marked = Formatted(cell)
    marked.struck = True
    return marked


class Merge(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and the last ones are included."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


class GridRow(NamedTuple):
    """One row of a grid, without its trailing empty cells."""

    number: int  # as the user's spreadsheet shows it, from 1
    cells: tuple[str, ...]

    def cell(self, index: int) -> str:
        """Return the cell in this column, which is empty beyond the end of the row."""
        if index < len(self.cells):
            return self.cells[index]
        return ""

    def with_cell(self, index: int, cell: str) -> "GridRow":
        """Return a copy of the row with another cell in this column."""
        cells = list(self.cells)
        cells += [""] * (index + 1 - len(cells))
        cells[index] = cell
        return GridRow(self.number, tuple(cells))


@dataclass(frozen=True)
class Origin:
    """How the source was opened."""

    format: str = "text"  # or xlsx, xls, ods
    encoding: str | None = None
    encoding_guessed: bool = False
    separator: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    sheet_guessed: bool = False  # none was chosen, and more than one holds something


@dataclass(frozen=True)
class Grid:
    """The rows that hold something, with their cells trimmed."""

    rows: tuple[GridRow, ...]
    origin: Origin
    merges: tuple[Merge, ...] = ()  # only those that may be headings

    @property
    def width(self) -> int:
        """The number of cells in the longest row."""
        return max((len(row.cells) for row in self.rows), default=0)


def column_letter(index: int) -> str:
    """Return a column's name in a spreadsheet: A for 0, AA for 26."""
    before, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    if before:
        return column_letter(before - 1) + letter
    return letter


def too_large(what: str) -> Refusal:
    """Return the refusal for a table that has more than `what`, such as "2,000 columns"."""
    return Refusal("", f"The table has more than {what}. Delete what is not data, or split the table.")


def check_size(size: int) -> None:
    """Refuse a file or a paste that is too long."""
    if size > MAX_BYTES:
        raise too_large(f"{MAX_BYTES >> 20} MB")


def check_width(width: int) -> None:
    """Refuse a table that has too many columns."""
    if width > MAX_COLUMNS:
        raise too_large(f"{MAX_COLUMNS:,} columns")


def place(cells: list[str], index: int, cell: str) -> None:
    """Put a cell into a row that is being built, without making room beyond the limit."""
    if cell:
        check_width(index + 1)
        cells += [""] * (index + 1 - len(cells))
        cells[index] = cell


def collect(source: Iterable[tuple[int, Sequence[str]]]) -> tuple[GridRow, ...]:
    """Tidy numbered rows as they come, and stop at the first that passes a limit."""
    rows: list[GridRow] = []
    width = characters = previous_number = 0
    for number, raw in source:
        characters += len(raw) + sum(map(len, raw))
        if characters > MAX_CHARACTERS:
            raise too_large(f"{MAX_CHARACTERS >> 20} MB of text")
        if not any(raw):
            continue
        cells = _tidy(number, raw)
        if not cells:
            continue
        if number <= previous_number:
            raise Refusal("", "The rows of this file are out of order. Open it and save it again.")
        if number > MAX_ROWS + MAX_TITLE_ROWS:
            raise too_large(f"{MAX_ROWS:,} rows (row {number:,} is not empty)")
        rows.append(GridRow(number, cells))
        previous_number = number
        width = max(width, len(cells))
        check_width(width)
        if width * len(rows) > MAX_CELLS:
            raise too_large(f"{MAX_CELLS:,} cells")
    return tuple(rows)


def _tidy(number: int, raw: Sequence[str]) -> tuple[str, ...]:
    """Return a row's cells, trimmed, without the empty ones at its end."""
    if max(map(len, raw)) > MAX_CELL_LENGTH:
        raise too_large(f"{MAX_CELL_LENGTH:,} characters in one cell (row {number})")
    if _NOT_TEXT.search("".join(raw)):
        raise Refusal(
            "",
            f"Row {number} holds a NUL or another character that is not text. Save the table again as CSV or xlsx.",
        )
    cells = []
    for cell in raw:
        if not isinstance(cell, StoredNumber):
            cell = reworded(cell, _trimmed(cell))
        cells.append(cell)
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def _trimmed(cell: str) -> str:
    if not cell.isascii():
        visible = _INVISIBLE.sub("", cell)
        cell = unicodedata.normalize("NFC", visible).replace("\u00a0", " ")
    return cell.strip()
