"""Finds which row is the header, and which rows are data."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labunc.calc.refusal import Refusal
from labunc.tables import headers, merged
from labunc.tables.body import Body
from labunc.tables.cells import looks_like_value
from labunc.tables.columns import Column, Source
from labunc.tables.findings import Reading, Skipped, located
from labunc.tables.grid import MAX_COLUMNS, MAX_TITLE_ROWS, GridRow
from labunc.tables.options import Choice, Question
from labunc.tables.units import is_unit, looks_like_unit

_NO_ROW = GridRow(0, ())
_LIKE_A_FIGURE = re.compile(r"[-+−<>≤≥~=.,\s]*(?:\d|(?:nan|inf|infinity)$)", re.IGNORECASE)


def find_header(rows: Sequence[GridRow], columns: Sequence[Column], chosen: int | None) -> GridRow | None:
    """Return the header row, or None. `chosen` is the number that the user gave, with 0 for no header."""
    if chosen is not None:
        header = next((row for row in rows if row.number == chosen), None)
        if chosen and not header:
            raise Refusal("", f"Row {chosen} is empty. Choose the row that holds the headers.")
        return header
    top = rows[:MAX_TITLE_ROWS]
    best = max(top, key=lambda row: _merit(row, columns))
    columns_named, _ = _merit(best, columns)
    above_values = _above_values(top)
    if not columns_named:
        return above_values
    # A title such as "Results" names a column too, but the header below it is wider.
    if above_values and above_values.number > best.number and _filled(best) == 1 < _filled(above_values):
        return above_values
    return best


def _filled(row: GridRow) -> int:
    return sum(map(bool, row.cells))


def _merit(row: GridRow, columns: Sequence[Column]) -> tuple[int, int]:
    """Rank a row as a header: by how many of the columns it names, and then by its cells that are not values."""
    named = set()
    for index, cell in enumerate(row.cells):
        if not cell:
            continue
        column = headers.named_column(headers.source(index, cell), columns)
        if column:
            named.add(column.name)
    values = sum(map(looks_like_value, row.cells))
    # "Lab 1;10.2" is data, and "Date;2026-04-23" a title, unless headers can be anything.
    takes_any_header = any(column.takes == "rest" for column in columns)
    if values and len(named) < 2 and not takes_any_header:
        return 0, 0
    return len(named), _filled(row) - values


def _above_values(rows: Sequence[GridRow]) -> GridRow | None:
    """Return the last row before the values begin. A mistyped first value must not pass for a header."""
    above = None
    for row in rows:
        figures = [cell for cell in row.cells if _LIKE_A_FIGURE.match(cell)]
        if any(map(looks_like_value, row.cells)) or len(figures) == _filled(row):
            return above
        if above and (_is_units(row) or _is_section_title(row, above, rows)):
            continue
        above = row
    return None


def _is_section_title(row: GridRow, above: GridRow, rows: Sequence[GridRow]) -> bool:
    """Return whether a row is a lone label under a header that is as wide as the data."""
    if _filled(row) != 1 or _filled(above) < 2:
        return False
    return _filled(above) >= _widest(rows, row)


def _widest(rows: Sequence[GridRow], after: GridRow) -> int:
    """Return the most cells that a later row has."""
    widths = [_filled(row) for row in rows if row.number > after.number]
    widest = max(widths, default=0)
    if widest > 1:
        return widest
    return MAX_COLUMNS  # above a single column, a lone cell is the header and no section's title


def _is_units(row: GridRow) -> bool:
    """Return whether a row holds only units. A word may head it. Under an empty first cell, `min` counts too."""
    first, *others = [cell.strip("()[]") for cell in row.cells]
    others = [cell for cell in others if cell not in ("", "-")]
    if not others:
        return looks_like_unit(first) or (first in ("", "-") and _filled(row) > 1)
    if first in ("", "-") or looks_like_unit(first):
        return all(is_unit(cell) or _in_units_row(cell).k for cell in others)
    return first.lower() in ("unit", "units") and all(map(is_unit, others))


def _in_units_row(cell: str) -> Source:
    """Return what a cell of the row of units says, which may be `k=2`."""
    return headers.source(0, f"U ({cell})")


def below_header(reading: Reading, header: GridRow | None) -> list[GridRow]:
    """Return the rows that may be data. Record the others as skipped, and list the columns that the table has."""
    grid = reading.grid
    header_number = 0
    header_keys = []
    subheadings = None
    if header:
        header_number = header.number
        header_keys = [headers.key(cell) for cell in header.cells]
        subheadings = merged.subheadings(grid, header)

    left_out = set(reading.options.skip_rows)
    body: list[GridRow] = []
    units = None
    for row in grid.rows:
        if row.number == header_number:
            continue
        if row.number in left_out:
            reading.skip(row, "left out")
        elif row.number < header_number:
            reading.skip(row, "title")
        elif header_keys and _repeats(row, header_keys):
            reading.skip(row, "repeated header")
        elif row is subheadings and not _is_units(row):
            reading.skip(row, "title")
        elif len(row.cells) == 1 and re.match(r"# +[^\W\d]", row.cells[0]):
            reading.skip(row, "comment")
        elif header and not body and not units and _is_units(row):
            units = row
            reading.skip(row, "units")
        else:
            body.append(row)
    _skip_empty_rows(reading)

    headings = _NO_ROW
    if header:
        headings = merged.spread(grid, header)
    upper_row = header_number - 1
    if subheadings and subheadings is not units:
        headings = merged.joined(headings, subheadings)
        upper_row = header_number
    _list_sources(reading, headings, units or _NO_ROW, body)
    reading.available = merged.under_headings(grid, reading.available, upper_row)
    return body


def _skip_empty_rows(reading: Reading) -> None:
    """Record the empty rows, which the grid does not hold."""
    present = {row.number for row in reading.grid.rows}
    for number in range(1, max(present)):
        if number not in present:
            reading.skipped.append(Skipped(number, "empty"))


def _repeats(row: GridRow, header_keys: list[str]) -> bool:
    """Return whether a row is the header again."""
    if len(row.cells) != len(header_keys):
        return False
    for cell, key in zip(row.cells, header_keys, strict=True):
        if headers.key(cell) != key:
            return False
    return not all(map(looks_like_value, row.cells))


def _list_sources(reading: Reading, header: GridRow, units: GridRow, body: list[GridRow]) -> None:
    """Record each column that holds something."""
    filled = set()
    for row in (header, *body):
        for index, cell in enumerate(row.cells):
            if cell:
                filled.add(index)
    for index in sorted(filled):
        source = headers.source(index, header.cell(index))
        below = units.cell(index).strip("()[]-")
        if below:
            source = _with_units_cell(source, below)
        reading.available.append(source)


def _with_units_cell(source: Source, cell: str) -> Source:
    """Return a column with what its cell in the row of units says: a unit, a k, or that it is relative."""
    stated = _in_units_row(cell)
    if stated.relative:
        source = replace(source, relative=True)
    if not stated.k:
        return replace(source, unit=cell)
    return replace(source, unit=stated.unit or source.unit, k=stated.k)


def check_header(reading: Reading, header: GridRow | None, columns: Sequence[Column]) -> None:
    """Ask where data may have been taken for a title, or a header for data."""
    rows = reading.grid.rows
    if header is None:
        takes_several = any(column.several for column in columns)
        if takes_several and len(rows) > 1 and _counts_columns(rows[0]):
            _ask_for_header(reading, rows[0], "This row could be data, or the numbers of the columns.", rows[0])
        return
    numeric: list[Source] = []
    for column in columns:
        if column.numeric:
            numeric += reading.sources[column.name]
    if not numeric:
        return
    titles = {skipped.number for skipped in reading.skipped if skipped.reason == "title"}
    for row in rows[:MAX_TITLE_ROWS]:
        if row.number not in titles or row.number >= header.number:
            continue
        has_values = all(looks_like_value(row.cell(source.index)) for source in numeric)
        if has_values and not row.cells[0].endswith(":"):
            doubt = f"This row looks like data, but stands above the header in row {header.number}."
            _ask_for_header(reading, row, doubt, header)


def _counts_columns(row: GridRow) -> bool:
    """Return whether a row is 1, 2, 3, …"""
    cells = [cell for cell in row.cells if cell]
    counts = [str(number + 1) for number in range(len(cells))]
    return len(cells) > 1 and cells == counts


def _ask_for_header(reading: Reading, row: GridRow, doubt: str, header: GridRow) -> None:
    choices = Choice(header.number, f"Row {header.number} is the header"), Choice(0, "There is no header")
    message = located(f"{doubt} Choose the header row.", row.number)
    reading.ask(Question("header_row", message, choices))


def check_widths(body: Body, header: GridRow | None) -> None:
    """Report the rows whose cells may have slipped, through a separator in a value or a gap in aligned text."""
    separator = body.reading.grid.origin.separator
    if separator not in ("comma", "semicolon", "space") or not body.rows:
        return
    if header:
        width = len(header.cells)
    else:
        width = max(len(row.cells) for row in body.rows)
    if separator != "space" and _last_header_spans(body, width):
        return
    if separator == "space" and all(looks_like_unit(row.cell(width)) for row in body.rows):
        width += 1  # "10.0012 g" under one header
    for row in body.rows:
        is_short = separator == "space" and len(row.cells) < width  # between spaces, an empty cell loses its place
        if len(row.cells) > width or is_short:
            body.reading.fault(
                f"It has {len(row.cells)} cells for {width} columns, so a value may be in the wrong one. "
                f"Look for a stray {separator} or a missing header, or paste the cells from a spreadsheet.",
                row.number,
            )


def _last_header_spans(body: Body, width: int) -> bool:
    """Return whether the spare cells are more figures under the last header, and nothing can have slipped.

    That is so where every row has as many, and each cell from the first number in use on is a decimal fraction.
    """
    widths = {len(row.cells) for row in body.rows}
    if len(widths) > 1 or not body.numeric:
        return False
    start = min(body.numeric[0].index, width - 1)
    if start > 1 and not body.reading.options.assignment:
        return False
    for row in body.rows:
        for cell in row.cells[start:]:
            if not re.fullmatch(r"-?\d+[.,]\d+", cell):
                return False
    return True
