"""Which row is the header, and which rows are data."""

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

_LIKE_A_FIGURE = re.compile(r"[-+−<>≤≥~=.,\s]*(?:\d|(?:nan|inf|infinity)$)", re.IGNORECASE)


def find_header(rows: Sequence[GridRow], columns: Sequence[Column], chosen: int | None) -> GridRow | None:
    if chosen is not None:
        header = next((row for row in rows if row.number == chosen), None)
        if chosen and not header:
            raise Refusal("", f"Row {chosen} is empty. Choose the row that holds the headers.")
        return header
    top = rows[:MAX_TITLE_ROWS]
    best = max(top, key=lambda row: _merit(row, columns))
    unnamed = _above_values(top)
    if not _merit(best, columns)[0]:
        return unnamed
    # A title such as "Results" names a column too, but the header below it is wider.
    if unnamed and unnamed.number > best.number and _filled(best) == 1 < _filled(unnamed):
        return unnamed
    return best


def _filled(row: GridRow) -> int:
    return sum(map(bool, row.cells))


def _merit(row: GridRow, columns: Sequence[Column]) -> tuple[int, int]:
    found = (headers.source(index, cell) for index, cell in enumerate(row.cells) if cell)
    named = {column.name for source in found if (column := headers.named_column(source, columns))}
    values = sum(map(looks_like_value, row.cells))
    # "Lab 1;10.2" is data, and "Date;2026-04-23" a title, unless headers can be anything.
    if values and len(named) < 2 and not any(column.takes == "rest" for column in columns):
        return 0, 0
    return len(named), _filled(row) - values


def _above_values(rows: Sequence[GridRow]) -> GridRow | None:
    """The last row before the values begin. A mistyped first value must not pass for a header."""
    above = None
    for row in rows:
        figures = [cell for cell in row.cells if _LIKE_A_FIGURE.match(cell)]
        valued = any(map(looks_like_value, row.cells)) or len(figures) == _filled(row)
        if valued:
            return above
        is_section = above and _filled(row) == 1 < _filled(above) and _filled(above) >= _widest(rows, row)
        if not (above and _is_units(row)) and not is_section:
            above = row
    return None


def _widest(rows: Sequence[GridRow], after: GridRow) -> int:
    """The most cells that a later row has. Where that is one, a lone cell is the header and no section's title."""
    widest = max((_filled(row) for row in rows if row.number > after.number), default=0)
    return widest if widest > 1 else MAX_COLUMNS


def _is_units(row: GridRow) -> bool:
    """Whether a row holds only units. A word may head it, and under an empty first cell `min` is a unit too."""
    first, *others = [cell.strip("()[]") for cell in row.cells]
    others = [cell for cell in others if cell not in ("", "-")]
    if not others:
        return looks_like_unit(first) or (first in ("", "-") and _filled(row) > 1)
    if first in ("", "-") or looks_like_unit(first):
        return all(is_unit(cell) or _in_units_row(cell).k for cell in others)
    return first.lower() in ("unit", "units") and all(map(is_unit, others))


def _in_units_row(cell: str) -> Source:
    """What a cell of the row of units says, which may be `k=2`."""
    return headers.source(0, f"U ({cell})")


def below_header(reading: Reading, header: GridRow | None) -> list[GridRow]:
    """The rows that may be data. Records the others, and the columns that the table has."""
    start = header.number if header else 0
    heading = [headers.key(cell) for cell in header.cells] if header else None
    left_out = set(reading.options.skip_rows)
    body: list[GridRow] = []
    units = None
    subheadings = merged.subheadings(reading.grid, header) if header else None
    for row in reading.grid.rows:
        if row.number == start:
            continue
        if row.number in left_out:
            reading.skip(row, "left out")
        elif row.number < start:
            reading.skip(row, "title")
        elif heading and _repeats(row, heading):
            reading.skip(row, "repeated header")
        elif row is subheadings and not _is_units(row):
            reading.skip(row, "title")
        elif len(row.cells) == 1 and re.match(r"# +[^\W\d]", row.cells[0]):
            reading.skip(row, "comment")
        elif header and not body and not units and _is_units(row):
            reading.skip(units := row, "units")
        else:
            body.append(row)
    present = {row.number for row in reading.grid.rows}
    reading.skipped += [Skipped(n, "empty") for n in range(1, max(present)) if n not in present]
    headings = merged.spread(reading.grid, header) if header else GridRow(0, ())
    upper_row = start - 1
    if subheadings and subheadings is not units:
        headings, upper_row = merged.joined(headings, subheadings), start
    _list_sources(reading, headings, units or GridRow(0, ()), body)
    reading.available = merged.under_headings(reading.grid, reading.available, upper_row)
    return body


def _repeats(row: GridRow, heading: list[str]) -> bool:
    if len(row.cells) != len(heading):
        return False
    is_same = all(headers.key(cell) == key for cell, key in zip(row.cells, heading, strict=True))
    return is_same and not all(map(looks_like_value, row.cells))


def _list_sources(reading: Reading, header: GridRow, units: GridRow, body: list[GridRow]) -> None:
    filled = {index for row in (header, *body) for index, cell in enumerate(row.cells) if cell}
    for index in sorted(filled):
        source = headers.source(index, header.cell(index))
        unit = units.cell(index).strip("()[]-")
        if unit:
            below = _in_units_row(unit)
            if below.k:
                unit = below.unit or ""
            relative = source.relative or below.relative
            source = replace(source, unit=unit or source.unit, k=below.k or source.k, relative=relative)
        reading.available.append(source)


def check_header(reading: Reading, header: GridRow | None, columns: Sequence[Column]) -> None:
    """Ask where data may have been taken for a title, or a header for data."""
    first = reading.grid.rows[0]
    if header is None:
        counted = [cell for cell in first.cells if cell] == [str(n + 1) for n in range(_filled(first))]
        if counted and _filled(first) > 1 and len(reading.grid.rows) > 1 and any(c.several for c in columns):
            _ask_for_header(reading, first, "This row could be data, or the numbers of the columns.", first)
        return
    numeric = [s.index for column in columns if column.numeric for s in reading.sources[column.name]]
    titles = {skipped.number for skipped in reading.skipped if skipped.reason == "title"}
    for row in reading.grid.rows[:MAX_TITLE_ROWS]:
        valued = numeric and all(looks_like_value(row.cell(index)) for index in numeric)
        if row.number in titles and row.number < header.number and valued and not row.cells[0].endswith(":"):
            doubt = f"This row looks like data, but stands above the header in row {header.number}."
            _ask_for_header(reading, row, doubt, header)


def _ask_for_header(reading: Reading, row: GridRow, doubt: str, header: GridRow) -> None:
    choices = Choice(header.number, f"Row {header.number} is the header"), Choice(0, "There is no header")
    reading.ask(Question("header_row", located(f"{doubt} Choose the header row.", row.number), choices))


def check_widths(body: Body, header: GridRow | None) -> None:
    """A separator inside a value, or a gap in aligned text, moves cells into the wrong column."""
    separator = body.reading.grid.origin.separator
    if separator not in ("comma", "semicolon", "space") or not body.rows:
        return
    width = len(header.cells) if header else max(len(row.cells) for row in body.rows)
    if separator != "space" and _last_header_spans(body, width):
        return
    if separator == "space" and all(looks_like_unit(row.cell(width)) for row in body.rows):
        width += 1  # "10.0012 g" under one header
    for row in body.rows:
        if len(row.cells) > width or (separator == "space" and len(row.cells) < width):
            body.reading.fault(
                f"It has {len(row.cells)} cells for {width} columns, so a value may be in the wrong one. "
                f"Look for a stray {separator} or a missing header, or paste the cells from a spreadsheet.",
                row.number,
            )


def _last_header_spans(body: Body, width: int) -> bool:
    """Whether the spare cells are more figures under the last header, and nothing can have slipped.

    That is so where every row has as many, and each cell from the first number in use on is a decimal fraction.
    """
    if len({len(row.cells) for row in body.rows}) > 1 or not body.numeric:
        return False
    start = min(body.numeric[0].index, width - 1)
    if start > 1 and not body.reading.options.assignment:
        return False
    cells = [cell for row in body.rows for cell in row.cells[start:]]
    return all(re.fullmatch(r"-?\d+[.,]\d+", cell) for cell in cells)
