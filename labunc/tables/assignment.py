"""Which source column goes where: as the user says, by its header, or by position where that is certain."""

import re
from collections.abc import Mapping, Sequence

from labunc.calc.refusal import Refusal, quoted
from labunc.tables import headers
from labunc.tables.cells import looks_like_value
from labunc.tables.columns import Column, Source
from labunc.tables.findings import Reading
from labunc.tables.grid import GridRow
from labunc.tables.options import Choice, Question
from labunc.tables.summaries import is_summary_heading

# Headers that a column which takes "the rest" must not mistake for a day or an analyte.
_BOOKKEEPING = re.compile(
    r"|n[or]|number|id|index|row|run|rep|replicate|sample(?:id|no)?|units?|date|comments?|notes?|remarks?"
)


def assign(
    reading: Reading, body: Sequence[GridRow], columns: Sequence[Column], chosen: Mapping[str, Sequence[int]]
) -> None:
    _as_chosen(reading, columns, chosen)
    left = [column for column in columns if column.name not in chosen]
    if reading.header_row:
        _by_header(reading, left)
        _the_rest(reading, body, left)
    elif not chosen:
        _by_position(reading, columns)
    if left and len(columns) == 1 and not reading.sources[left[0].name] and not reading.questions:
        _the_only_candidate(reading, body, left[0])
    for column in columns:
        if column.required and not reading.sources[column.name]:
            _ask(reading, column, _not_found(reading, column))
        elif column.several and column.name not in chosen:
            _check_not_counting(reading, body, column)


def _as_chosen(reading: Reading, columns: Sequence[Column], chosen: Mapping[str, Sequence[int]]) -> None:
    by_name = {column.name: column for column in columns}
    for name, indexes in chosen.items():
        if name not in by_name:
            raise Refusal("", f"There is no column {quoted(name)}. Choose among {', '.join(by_name)}.")
        free = {source.index: source for source in reading.unused}
        title = quoted(by_name[name].title)
        if len(indexes) > 1 and not by_name[name].several:
            reading.fault(f"Choose only one column for {title}.")
        elif len(set(indexes) & set(free)) < len(indexes):
            reading.fault(f"The column chosen for {title} is empty or already in use. Choose another.")
        else:
            reading.sources[name] = tuple(free[index] for index in indexes)


def _by_header(reading: Reading, columns: Sequence[Column]) -> None:
    named = [(source, headers.named_column(source, columns)) for source in reading.unused]
    for column in columns:
        found = tuple(source for source, its in named if its is column)
        if len(found) > 1 and not column.several:
            _ask(reading, column, f"Both {found[0]} and {found[1]} could be {quoted(column.title)}.")
        else:
            reading.sources[column.name] = found
    # An optional column must not go missing because its header was nearly right.
    for source in reading.unused:
        for column in columns:
            if not reading.sources[column.name] and _nearly(source, column):
                _ask(reading, column, f"It is not clear whether {source} is {quoted(column.title)}.")


def _nearly(source: Source, column: Column) -> bool:
    same_letters = headers.key(source.label) in map(headers.key, (column.name, column.title, *column.synonyms))
    return bool(headers.fit(source, column) or (source.label and same_letters))


def _the_rest(reading: Reading, body: Sequence[GridRow], columns: Sequence[Column]) -> None:
    for column in columns:
        if column.takes == "rest":
            rest = [source for source in reading.unused if not _beside_the_data(source, body)]
            taken = (*reading.sources[column.name], *rest)
            reading.sources[column.name] = tuple(sorted(taken, key=lambda source: source.index))


def _beside_the_data(source: Source, body: Sequence[GridRow]) -> bool:
    if not source.header:
        return not any(looks_like_value(row.cell(source.index)) for row in body)
    if source.label in ("N", "S", "NO", "No"):  # nitrogen, sulfur and nitric oxide, unless they count rows
        return _counts_rows(source, body)
    return bool(_BOOKKEEPING.fullmatch(headers.key(source.label))) or is_summary_heading(source.label)


def _by_position(reading: Reading, columns: Sequence[Column]) -> None:
    found = reading.available
    required = [column for column in columns if column.required]
    if not any(column.several for column in columns):
        for candidates in (columns, required):
            if len(candidates) == len(found):
                reading.sources.update({c.name: (s,) for c, s in zip(candidates, found, strict=True)})
                break
    elif len(required) == len(columns) <= len(found) and not any(c.several for c in columns[:-1]):
        reading.sources.update({c.name: (s,) for c, s in zip(columns, found, strict=False)})
        reading.sources[columns[-1].name] = tuple(found[len(columns) - 1 :])
    if len(columns) > 1 and not reading.unused:
        order = ", ".join(column.title for column in columns if reading.sources[column.name])
        reading.notes.append(f"The table has no header, so its columns were taken in this order: {order}.")


def _the_only_candidate(reading: Reading, body: Sequence[GridRow], column: Column) -> None:
    """A single series needs no particular header, where every other column is of names."""
    found = reading.available
    if len(found) > 1 and column.numeric:
        found = [source for source in found if not _holds_names(source, body)]
    if len(found) == 1 and (len(reading.available) == 1 or not _counts_rows(found[0], body)):
        reading.sources[column.name] = (found[0],)
        reading.notes.append(f"{quoted(column.title)} was taken from {found[0]}.")


def _holds_names(source: Source, body: Sequence[GridRow]) -> bool:
    cells = [cell for row in body if (cell := row.cell(source.index))]
    return bool(cells) and all(cell[0].isalpha() and not looks_like_value(cell) for cell in cells)


def _counts_rows(source: Source, body: Sequence[GridRow]) -> bool:
    cells = [row.cell(source.index) for row in body[:4]]
    return len(cells) > 2 and any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))


def _check_not_counting(reading: Reading, body: Sequence[GridRow], column: Column) -> None:
    first, *others = reading.sources[column.name] or [None]
    if first and others and not headers.fit(first, column) and _counts_rows(first, body):
        _ask(reading, column, f"The numbers in {first} seem only to count the rows.")


def _not_found(reading: Reading, column: Column) -> str:
    missing = f"No column is headed {quoted(column.title)}."
    if reading.grid.origin.separator == "none" and any("," in row.cell(0) for row in reading.grid.rows):
        return f"{missing} The commas were read as decimal commas; if they part columns, choose that separator."
    return missing


def _ask(reading: Reading, column: Column, doubt: str) -> None:
    choices = tuple(Choice(source.index, str(source)) for source in reading.available)
    which = "columns hold" if column.several else "column holds"
    message = f"{doubt} Choose which {which} {quoted(column.title)}, or correct the headers."
    reading.ask(Question("assignment", message, choices, column.name))
