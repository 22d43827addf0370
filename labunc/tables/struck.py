"""Values that a workbook shows struck out. Whoever struck them probably meant them not to count."""

from labunc.calc.refusal import quoted
from labunc.tables.body import Body
from labunc.tables.columns import Source
from labunc.tables.findings import located
from labunc.tables.grid import Formatted, GridRow
from labunc.tables.options import Choice, Question

_CHOICES = (Choice("skip", "Leave out what is struck out"), Choice("keep", "Read it like the rest"))


def _is_struck(cell: str) -> bool:
    return isinstance(cell, Formatted) and cell.struck and bool(cell)


def leave_out_struck(body: Body) -> None:
    """Ask about struck-out values. A row whose results are all struck out is left out whole."""
    if body.reading.grid.origin.format == "text":
        return
    used = body.sources(lambda column: True)
    first = _first_struck(body, used)
    if first is None:
        return
    row, source = first
    doubt = f"{quoted(row.cell(source.index))} is struck out. Choose whether struck-out values count."
    message = located(doubt, row.number, source)
    question = Question("struck_out", message, _CHOICES, title="Struck-out values")
    answer = body.reading.decide(question)
    if answer == "keep":
        body.reading.notes.append(f"Struck-out values were read like the rest, first in row {row.number}.")
    if answer != "skip":
        return
    withdrawn = [row for row in body.rows if _is_withdrawn(body, row)]
    body.leave_out(withdrawn, "struck out")
    for source in used:
        texts = body.texts(source)
        if any(map(_is_struck, texts)):
            body.rewrite(source, ["" if _is_struck(text) else text for text in texts])
            body.reading.notes.append(f"The struck-out values in {source} were left out.")


def _first_struck(body: Body, sources: list[Source]) -> tuple[GridRow, Source] | None:
    for row in body.rows:
        for source in sources:
            if _is_struck(row.cell(source.index)):
                return row, source
    return None


def _is_withdrawn(body: Body, row: GridRow) -> bool:
    """Return whether the row's name is struck out, or all of its results are."""
    names = body.sources(lambda column: column.kind == "text" and column.required)
    if any(_is_struck(row.cell(source.index)) for source in names):
        return True
    cells = [row.cell(source.index) for source in body.results]
    results = [cell for cell in cells if cell]
    return bool(results) and all(map(_is_struck, results))
