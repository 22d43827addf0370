"""Headings in merged cells, which stand for every column and row that they cover."""

from collections.abc import Sequence
from dataclasses import replace

from labunc.tables import headers
from labunc.tables.cells import looks_like_value
from labunc.tables.columns import Source
from labunc.tables.grid import MAX_COLUMNS, Grid, GridRow


def spread(grid: Grid, header: GridRow) -> GridRow:
    """Return the header with each merged heading in all the cells that it covers there."""
    rows = {row.number: row for row in grid.rows[: header.number]}
    width = min(grid.width, MAX_COLUMNS)
    for merge in grid.merges:
        if merge.first_row <= header.number <= merge.last_row and merge.first_row in rows:
            heading = rows[merge.first_row].cell(merge.first_column)
            end = min(merge.last_column + 1, width)
            for index in range(merge.first_column, end):
                header = header.with_cell(index, heading)
    return header


def _covered(grid: Grid, number: int) -> set[int]:
    """Return the columns under the headings that end in this row and span several."""
    covered: set[int] = set()
    for merge in grid.merges:
        if merge.last_row == number and merge.last_column > merge.first_column:
            end = min(merge.last_column + 1, MAX_COLUMNS)
            covered.update(range(merge.first_column, end))
    return covered


def subheadings(grid: Grid, header: GridRow) -> GridRow | None:
    """Return the row that divides the header's merged headings, as 1, 2, 3 divide "Result"."""
    covered = _covered(grid, header.number)
    number = header.number + 1
    below = next((row for row in grid.rows[:number] if row.number == number), None)
    if not covered or below is None:
        return None
    cells = {index: cell for index, cell in enumerate(below.cells) if cell}
    if not cells.keys() <= covered:
        return None
    texts = list(cells.values())
    are_counts = texts[:2] == ["1", "2"] and all(text.isdecimal() for text in texts)
    if are_counts or not any(map(looks_like_value, texts)):
        return below
    return None


def joined(header: GridRow, below: GridRow) -> GridRow:
    """Return one header for two rows: "Result 1" for a number under "Result", and otherwise the lower text."""
    for index, cell in enumerate(below.cells):
        upper = headers.source(index, header.cell(index))
        is_letter = len(cell) == 1 and cell not in "Uukxy"  # these are headers in their own right
        if cell.isdecimal() or is_letter:
            text = f"{upper.label} {cell}"
            if upper.unit:
                text += f" ({upper.unit})"
            header = header.with_cell(index, text)
        elif cell:
            header = header.with_cell(index, cell)
    return header


def under_headings(grid: Grid, sources: Sequence[Source], number: int) -> list[Source]:
    """Give each column the merged heading that ends in row `number`, with that heading's unit and k."""
    covered = _covered(grid, number)
    if not covered:
        return list(sources)
    headings = spread(grid, GridRow(number, ()))
    covers_all = all(source.index in covered for source in sources)
    texts = {cell for cell in headings.cells if cell}
    if covers_all and len(texts) == 1:  # a title, and no heading
        return list(sources)
    changed = []
    for source in sources:
        heading = ""
        if source.index in covered:
            heading = headings.cell(source.index)
        upper = headers.source(source.index, heading)
        # What the column's own header says comes first.
        unit = source.unit or upper.unit
        k = source.k or upper.k
        changed.append(replace(source, heading=upper.header, unit=unit, k=k))
    return changed
