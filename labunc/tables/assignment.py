"""Which source column goes where: as the user says, by its header, or by position where that is certain."""

import re
from collections.abc import Sequence

from labunc.calc.refusal import Refusal, quoted
from labunc.tables import candidates, contents, headers, scales
from labunc.tables.body import Body
from labunc.tables.cells import looks_like_value
from labunc.tables.columns import Column, Source
from labunc.tables.findings import Reading
from labunc.tables.options import Choice, Question
from labunc.tables.summaries import is_summary_heading

# Headers that a column which takes "the rest" must not mistake for a day or an analyte.
_BOOKKEEPING = re.compile(
    r"|n[or]|number|id|index|row|run|rep|replicate|sample(?:id|no)?|units?|date|comments?|notes?|remarks?"
)


def assign(body: Body) -> None:
    reading, columns = body.reading, body.columns
    chosen = reading.options.assignment
    _as_chosen(reading, columns)
    left = [column for column in columns if column.name not in chosen]
    if reading.header_row:
        _by_header(body, left)
        _the_rest(body, left)
        _by_contents(body, left)
    elif not chosen:
        _by_position(reading, columns)
    if left and len(columns) == 1 and not reading.sources[left[0].name] and not reading.questions:
        _the_only_candidate(body, left[0])
    for column in columns:
        if column.required and not reading.sources[column.name]:
            _ask(reading, column, _not_found(reading, column))
    check_against_cells(body)


def check_against_cells(body: Body) -> None:
    """Ask where the cells speak against a column that the user did not choose."""
    reading = body.reading
    for column in body.columns:
        if column.name in reading.options.assignment or not column.numeric or not reading.sources[column.name]:
            continue
        if doubt := _doubt(body, column):
            _ask(reading, column, doubt)


def _as_chosen(reading: Reading, columns: Sequence[Column]) -> None:
    by_name = {column.name: column for column in columns}
    for name, indexes in reading.options.assignment.items():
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


def _by_header(body: Body, columns: Sequence[Column]) -> None:
    reading = body.reading
    named = [(source, headers.named_column(source, columns)) for source in reading.unused]
    indexes: list[Source] = []
    for column in columns:
        sources = [source for source, its in named if its is column]
        if len(sources) > 1 and column.numeric and not column.several:
            counting = [source for source in sources if candidates.is_ordinal(body, source)]
            if len(counting) == len(sources) - 1:
                sources = [source for source in sources if source not in counting]
                indexes += counting
                reading.notes.append(candidates.replacement_note(column, counting[0], sources[0]))
        if len(sources) > 1 and not column.several:
            _ask(reading, column, f"Both {sources[0]} and {sources[1]} could be {quoted(column.title)}.")
        else:
            reading.sources[column.name] = tuple(sources)
    # An optional column must not go missing because its header was nearly right.
    for source in reading.unused:
        for column in columns:
            if not reading.sources[column.name] and source not in indexes and _nearly(source, column):
                _ask(reading, column, f"It is not clear whether {source} is {quoted(column.title)}.")


def _nearly(source: Source, column: Column) -> bool:
    if headers.fit(source, column):
        return True
    if not source.label or (column.unitless and source.unit):
        return False
    labels = {headers.key(source.label)}
    if column.uncertainty:
        labels.add(headers.key(headers.absolute_label(source)))
    return not labels.isdisjoint(map(headers.key, (column.name, column.title, *column.synonyms)))


def _the_rest(body: Body, columns: Sequence[Column]) -> None:
    reading = body.reading
    for column in columns:
        if column.takes == "rest":
            rest = [source for source in reading.unused if not _beside_the_data(source, body.texts(source))]
            taken = (*reading.sources[column.name], *rest)
            reading.sources[column.name] = tuple(sorted(taken, key=lambda source: source.index))


def _beside_the_data(source: Source, texts: Sequence[str]) -> bool:
    if contents.holds_signs(texts) or contents.holds_units(texts):
        return True
    if not source.header:
        return not any(map(looks_like_value, texts))
    if source.label in ("N", "S", "NO", "No"):  # nitrogen, sulfur and nitric oxide, unless they count rows
        return contents.counts_rows(texts)
    return bool(_BOOKKEEPING.fullmatch(headers.key(source.label))) or is_summary_heading(source.label)


def _by_contents(body: Body, columns: Sequence[Column]) -> None:
    """Find the unit, the date and the uncertainty under headers that are not known."""
    reading = body.reading
    for column in columns:
        if reading.sources[column.name]:
            continue
        if column.name == "unit":
            sources = [source for source in reading.unused if scales.is_of_units(body, source)]
            evident = [source for source in sources if scales.is_of_the_results(body, source)]
        elif column.kind in ("date", "datetime"):  # it may be that of the sampling, or of the report
            sources = [source for source in reading.unused if contents.holds_dates(body.texts(source))]
            evident = []
        elif column.uncertainty == "expanded":
            is_relative = column.kind == "percent"
            sources = [one for one in reading.unused if one.k and (one.relative == is_relative or column.per)]
            has_rival = any(other.uncertainty == "standard" for other in body.columns)
            evident = [] if has_rival else sources
        else:
            continue
        if len(evident) == 1:
            reading.sources[column.name] = (evident[0],)
            reading.notes.append(f"{quoted(column.title)} was taken from {evident[0]}.")
        elif sources:
            _ask(reading, column, f"It is not clear whether {sources[0]} is {quoted(column.title)}.")


def _by_position(reading: Reading, columns: Sequence[Column]) -> None:
    sources = reading.available
    required = [column for column in columns if column.required]
    if not any(column.several for column in columns):
        for expected in (columns, required):
            if len(expected) == len(sources):
                reading.sources.update({c.name: (s,) for c, s in zip(expected, sources, strict=True)})
                break
    elif len(required) == len(columns) <= len(sources) and not any(c.several for c in columns[:-1]):
        reading.sources.update({c.name: (s,) for c, s in zip(columns, sources, strict=False)})
        reading.sources[columns[-1].name] = tuple(sources[len(columns) - 1 :])
    if len(columns) > 1 and not reading.unused:
        order = ", ".join(column.title for column in columns if reading.sources[column.name])
        reading.notes.append(f"The table has no header, so its columns were taken in this order: {order}.")


def _the_only_candidate(body: Body, column: Column) -> None:
    """A single series needs no particular header, where every other column is of names, dates or counts."""
    sources = body.reading.available
    if len(sources) > 1 and column.numeric:
        sources = [source for source in sources if candidates.may_hold_results(body, source)]
    if len(sources) == 1:
        body.reading.sources[column.name] = (sources[0],)
        body.reading.notes.append(f"{quoted(column.title)} was taken from {sources[0]}.")


def _doubt(body: Body, column: Column) -> str:
    """Return why the cells speak against the source columns that a header or a position chose."""
    reading = body.reading
    first = reading.sources[column.name][0]
    if column.several:
        doubt = candidates.doubt_about_replicates(body, column)
    elif not reading.header_row:
        doubt = candidates.doubt_about_position(body, column)
    elif column.required and column.kind != "integer":
        doubt = candidates.replace_index(body, column)
    elif column.unitless:
        doubt = candidates.doubt_about_weights(body, first)
    elif candidates.is_ordinal(body, first):
        doubt = f"The numbers in {first} seem only to count the rows."
    else:
        doubt = ""
    if doubt or not reading.header_row or first not in body.results:
        return doubt
    if unheaded := candidates.unheaded_replicate(body, column):
        return f"The figures in {unheaded} have no header, and look like more results."
    return ""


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
