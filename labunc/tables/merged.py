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
            for index in range(merge.first_column, min(merge.last_column + 1, width)):
                header = header.with_cell(index, heading)
    return header


def _covered(grid: Grid, number: int) -> set[int]:
    """The columns under the headings that end in this row and span several."""
    merges = [merge for merge in grid.merges if merge.last_row == number and merge.last_column > merge.first_column]
    return {index for merge in merges for index in range(merge.first_column, min(merge.last_column + 1, MAX_COLUMNS))}


def subheadings(grid: Grid, header: GridRow) -> GridRow | None:
    """Return the row that divides the header's merged headings, as 1, 2, 3 divide "Result"."""
    covered = _covered(grid, header.number)
    below = next((row for row in grid.rows[: header.number + 1] if row.number == header.number + 1), None)
    if not covered or below is None:
        return None
    cells = {index: cell for index, cell in enumerate(below.cells) if cell}
    if not cells.keys() <= covered:
        return None
    texts = list(cells.values())
    are_counts = texts[:2] == ["1", "2"] and all(text.isdecimal() for text in texts)
    return below if are_counts or not any(map(looks_like_value, texts)) else None


def joined(header: GridRow, below: GridRow) -> GridRow:
    """Return one header for two rows: "Result 1" for a number under "Result", and otherwise the lower text."""
    for index, cell in enumerate(below.cells):
        upper = headers.source(index, header.cell(index))
        if cell.isdecimal() or (len(cell) == 1 and cell not in "Uukxy"):
            unit = f" ({upper.unit})" if upper.unit else ""
            header = header.with_cell(index, f"{upper.label} {cell}{unit}")
        elif cell:
            header = header.with_cell(index, cell)
    return header


def under_headings(grid: Grid, sources: Sequence[Source], number: int) -> list[Source]:
    """Give each column the merged heading that ends in row `number`, with that heading's unit and k."""
    covered = _covered(grid, number)
    if not covered:
        return list(sources)
    headings = spread(grid, GridRow(number, ()))
    is_title = all(source.index in covered for source in sources) and len(set(filter(None, headings.cells))) == 1
    if is_title:
        return list(sources)
    changed = []
    for source in sources:
        upper = headers.source(source.index, headings.cell(source.index) if source.index in covered else "")
        changed.append(replace(source, heading=upper.header, unit=source.unit or upper.unit, k=source.k or upper.k))
    return changed
