"""From a grid and the columns an import expects to a reading."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from labunc.calc import numerals
from labunc.calc.refusal import quoted
from labunc.calc.schema import MAX_ROWS
from labunc.tables import headers, layout, scales, uncertainties
from labunc.tables.assignment import assign, check_against_cells
from labunc.tables.blocks import Blocks
from labunc.tables.body import Body
from labunc.tables.cells import CellReader, Doubt, looks_like_value, typed_figures
from labunc.tables.columns import Censored, Column, Value
from labunc.tables.findings import Reading, Row, located
from labunc.tables.footers import leave_out_footers
from labunc.tables.grid import Grid, GridRow, too_large
from labunc.tables.options import Choice, Options, Question
from labunc.tables.sources import read_grid
from labunc.tables.sources.encodings import ENCODINGS
from labunc.tables.struck import leave_out_struck
from labunc.tables.unused import UnusedColumns

_MOST_QUESTIONS = 30  # a column of free text would raise one for each row


def read_table(source: bytes | str | Grid, columns: Sequence[Column], options: Options | None = None) -> Reading:
    """Read a file, a paste or a grid. Raises Refusal only where there is nothing to preview."""
    options = options or Options()
    reading = Reading(source if isinstance(source, Grid) else read_grid(source, options), options=options)
    reading.sources = dict.fromkeys((column.name for column in columns), ())
    _report_origin(reading)
    if reading.grid.rows:
        body = _series(reading, columns) or _lay_out(reading, columns)
        _read_rows(body)
        uncertainties.apply_headers(reading, columns)
    if not reading.rows and reading.ok:
        reading.fault("The table has no rows of data.")
    reading.skipped.sort()
    reading.faults.sort(key=lambda fault: fault.row or 0)
    return reading


def _report_origin(reading: Reading) -> None:
    origin = reading.grid.origin
    if origin.sheet_guessed:
        message = f"The workbook has several sheets: {', '.join(map(quoted, origin.sheets[:20]))}. Choose one."
        reading.ask(Question("sheet", message, tuple(Choice(name, name) for name in origin.sheets)))
    if origin.encoding_guessed and origin.encoding in ENCODINGS:
        reading.notes.append(
            f"The encoding was taken to be {ENCODINGS[origin.encoding]}. If letters look wrong, choose another."
        )


def _series(reading: Reading, columns: Sequence[Column]) -> Body | None:
    """A lone row of values for a lone column, with or without its name in front, stood on end."""
    options = reading.options
    if len(reading.grid.rows) > 1 or len(columns) > 1 or columns[0].several:
        return None
    if options.header_row or options.assignment or options.skip_rows:
        return None
    (row,) = reading.grid.rows
    cells = [cell for cell in row.cells if cell]
    named = cells[0][0].isalpha() and not looks_like_value(cells[0]) and cells[0].lower() not in ("nan", "inf")
    if len(cells) < 2 or not any(map(looks_like_value, cells)):
        return None
    reading.available = [headers.source(0, cells[0] if named else "")]
    reading.sources = {columns[0].name: tuple(reading.available)}
    reading.notes.append(f"The {len(cells) - named} values in row {row.number} were read as one series.")
    body = Body(reading, columns, [GridRow(row.number, (cell,)) for cell in cells[named:]])
    leave_out_struck(body)
    scales.take_units_from_formats(body)
    return body


def _lay_out(reading: Reading, columns: Sequence[Column]) -> Body:
    """Find the header, the columns and the rows of data, and see that what is left over is harmless."""
    header = layout.find_header(reading.grid.rows, columns, reading.options.header_row)
    reading.header_row = header.number if header else None
    body = Body(reading, columns, layout.below_header(reading, header))
    assign(body)
    if reading.options.header_row is None:
        layout.check_header(reading, header, columns)
    count = len(body.rows)
    leave_out_struck(body)
    blocks = Blocks(body)
    unused = UnusedColumns(body, blocks)
    unused.keep_chosen_rows()
    leave_out_footers(body, blocks.rows())
    if len(body.rows) < count:  # the total of 1, 2, 3 may have hidden that they only count
        check_against_cells(body)
    if len(body.rows) > MAX_ROWS:
        raise too_large(f"{MAX_ROWS:,} rows")
    layout.check_widths(body, header)
    scales.take_units_from_formats(body)
    if all(reading.sources[column.name] for column in columns if column.required):
        unused.check()
    uncertainties.take_percent_signs(body)
    return body


def _read_rows(body: Body) -> None:
    readers = _cell_readers(body)
    results = body.results
    scaled = [column for column in body.columns if any(one in results for one in body.reading.sources[column.name])]
    for row in body.rows:
        values: dict[str, Value | tuple[Value, ...]] = {}
        for column in body.columns:
            cells = _read_cells(body.reading, row, column, readers)
            if row.number in body.factors and column in scaled:
                cells = tuple(_multiplied(cell, body.factors[row.number]) for cell in cells)
            values[column.name] = cells if column.several else next(iter(cells), None)
        body.reading.rows.append(Row(row.number, values))


def _multiplied(value: Value, factor: Decimal) -> Value:
    if isinstance(value, Decimal):
        return value * factor
    if isinstance(value, Censored) and value.limit is not None:
        return replace(value, limit=value.limit * factor)
    return value


def _cell_readers(body: Body) -> dict[int, CellReader]:
    reading = body.reading
    used = {source: column for column in body.columns for source in reading.sources[column.name]}
    texts = {source: body.texts(source) for source in used}
    figures = [text for source in used if used[source].numeric for text in typed_figures(texts[source])]
    marks = frozenset(numerals.decimal_marks(figures))
    separator = reading.grid.origin.separator
    return {
        source.index: CellReader(column.kind, source, texts[source], reading.options, marks, separator)
        for source, column in used.items()
    }


def _read_cells(reading: Reading, row: GridRow, column: Column, readers: dict[int, CellReader]) -> tuple[Value, ...]:
    sources = reading.sources[column.name]
    values: list[Value] = []
    empty = bool(sources)
    for source in sources:
        try:
            values.append(readers[source.index].read(row.cell(source.index)))
            empty = empty and values[-1] is None
            continue
        except Doubt as doubt:
            if len(reading.questions) < _MOST_QUESTIONS:
                reading.ask(Question(doubt.option, located(str(doubt), row.number, source), doubt.choices, doubt.key))
        except ValueError as error:
            reading.fault(str(error), row.number, source)
        values.append(None)
        empty = False
    if empty and column.required and not column.gaps:
        reading.fault(f"{column.title} is missing. Enter it, or leave the row out.", row.number, sources[0])
    return tuple(values)
