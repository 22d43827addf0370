"""The layouts that several calculations have in common."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from labunc.calc.refusal import quoted
from labunc.calc.text import first_few
from labunc.tables import headers
from labunc.tables.columns import Column, Source
from labunc.tables.findings import Reading
from labunc.tables.inputs import Cell, Layout, by_header, cells

Groups = list[list[Cell]]
Data = Mapping[str, Any]

RESULT = Column(
    "value",
    "Result",
    synonyms=(
        *("values", "results", "x", "reading", "readings", "measurement", "determination", "replicate result"),
        *("found", "content", "concentration", "assay", "recovery", "wert", "messwert", "ergebnis", "valeur"),
        *("résultat", "valore", "risultato", "значение", "результат", "значення"),
    ),
    gaps=True,
    examples=(10.02, 9.98, 10.05),
    one_quantity=True,
)
# Beside these, a plain "Replicate" or "Run" only counts the rows; "Replicate 1" holds results.
_NUMBERED = ("replicate", "rep", "r", "analysis", "test", "injection", "portion")
_LISTED = 12  # groups in a note
GROUP_NAMES = ("groups", "day", "lab", "laboratory", "series", "run", "batch", "analyst", "operator", "date")


def replicates(column: Column = RESULT) -> Column:
    """Return the column as one that takes replicates: `Result`, or `Result 1`, `Result 2`, …"""
    return replace(column, takes="numbered", numbered_synonyms=_NUMBERED)


def column_cells(reading: Reading, column: str) -> list[Cell]:
    """Return the filled cells of a column, row by row."""
    filled: list[Cell] = []
    for row in reading.rows:
        filled += cells(reading, row, column)
    return filled


def series(path: str, column: Column = RESULT, wrap: Callable[[list[Cell]], Any] = list) -> Layout:
    """Return the layout of one column of results, which go to `path` in the input after passing through `wrap`."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        return {path: wrap(column_cells(reading, column.name))}

    return Layout("series", "One column of results", (column,), build, same_unit=(column.name,))


def side_by_side(*columns: Column, same_unit: Sequence[str] = ()) -> Layout:
    """Return the layout that gives a list for each column, by its name. With no gaps, they stay in step."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        return {column.name: column_cells(reading, column.name) for column in columns}

    title = " and ".join(column.title for column in columns)
    return Layout("columns", title, columns, build, same_unit=same_unit)


def records(name: str, title: str, path: str, *columns: Column, also: Data | None = None) -> Layout:
    """Return the layout that gives an object for each row, with a field for each column."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        rows = []
        for row in reading.rows:
            record = {}
            for column in columns:
                for cell in cells(reading, row, column.name):
                    record[column.name] = cell
            rows.append(record)
        fields = dict(also or {})
        fields[path] = rows
        return fields

    return Layout(name, title, columns, build)


def fixed_rows(path: str, *columns: Column) -> Layout:
    """Return the layout that gives a list for each row, with a value from every column."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        rows = []
        for row in reading.rows:
            row_cells: list[Cell] = []
            for column in columns:
                row_cells += cells(reading, row, column.name)
            rows.append(row_cells)
        return {path: rows}

    title = ", ".join(column.title for column in columns)
    names = [column.name for column in columns]
    return Layout("rows", title, columns, build, same_unit=names)


def _spelling(name: str) -> str:
    """Return a name in the form by which "Day 1", "day1" and "Day 1." are one group, but "1.1" and "11" are two."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(folded.split()).rstrip(".:")


def labelled_groups(reading: Reading, label: str, column: str) -> dict[Any, list[Cell]]:
    """Return a column's cells by the label of their row, in the order of first rows. With no labels, by row."""
    by_name: dict[Any, list[Cell]] = {}
    label_sources = reading.sources[label]
    for row in reading.rows:
        if label_sources:
            name = row.values[label]
        else:
            name = row.number
        row_cells = cells(reading, row, column)
        if name is None and row_cells:
            cause = "This is empty, as under a merged cell. Repeat the name in each of its rows."
            reading.fault(cause, row.number, label_sources[0])
        if isinstance(name, str):
            name = _spelling(name)
        by_name.setdefault(name, []).extend(row_cells)
    return {name: values for name, values in by_name.items() if values}


def groups(
    fields: Callable[[Groups], dict[str, Any]],
    noun: str = "Group",
    names: Sequence[str] = GROUP_NAMES,
    count: int | None = None,
) -> tuple[Layout, Layout]:
    """Return the two layouts of results in groups: by row, and by column. Where no header says which, the user must.

    `fields` turns the groups into the calculation's fields, `names` are the headers that a group may have, and
    `count` is the number of groups, where that is fixed.
    """
    label = Column("group", noun, "text", tuple(names), required=False, examples=("1", "2", "3")[:count])
    examples = ((10.02, 9.98), (10.11, 10.07), (9.95, 10.01))
    in_rows = replace(replicates(), examples=examples[:count])
    in_columns = Column(
        "groups", noun, synonyms=tuple(names), takes="rest", gaps=True, examples=examples, one_quantity=True
    )

    def checked(reading: Reading, grouped: Groups, labels: Sequence[str]) -> dict[str, Any]:
        if count and len(grouped) != count:
            reading.fault(f"The table has {len(grouped)} series of results, where {count} are needed.")
            return {}
        order = first_few(labels, _LISTED)
        reading.notes.append(f"The results form {len(grouped)} groups, in this order: {order}.")
        return fields(grouped)

    def build_rows(reading: Reading, _data: Data) -> dict[str, Any]:
        return checked(reading, *_groups_by_row(reading))

    def build_columns(reading: Reading, _data: Data) -> dict[str, Any]:
        return checked(reading, *_groups_by_column(reading))

    rows_fit = partial(_rows_fit, count=count)
    columns_fit = partial(_columns_fit, column=in_columns, count=count)
    noun = noun.lower()
    return (
        Layout("rows", f"Each row belongs to one {noun}", (label, in_rows), build_rows, rows_fit, ("value",)),
        Layout("columns", f"A column for each {noun}", (in_columns,), build_columns, columns_fit, ("groups",)),
    )


def _groups_by_row(reading: Reading) -> tuple[Groups, list[str]]:
    """Return the groups that the rows' labels form, and a name for each."""
    grouped = list(labelled_groups(reading, "group", "value").values())
    typed_names = {row.number: row.values["group"] for row in reading.rows}
    labels = []
    for group in grouped:
        first_row = group[0].row
        if name := typed_names[first_row]:
            labels.append(quoted(name))
        else:
            labels.append(f"row {first_row}")
    return grouped, labels


def _groups_by_column(reading: Reading) -> tuple[Groups, list[str]]:
    """Return a group for each column that holds results, and a name for each."""
    by_source: dict[Source, list[Cell]] = {source: [] for source in reading.sources["groups"]}
    for cell in column_cells(reading, "groups"):
        by_source[cell.source].append(cell)
    grouped = []
    labels = []
    for source, group in by_source.items():
        if group:
            grouped.append(group)
            labels.append(str(source))
    return grouped, labels


def _rows_fit(reading: Reading, count: int | None) -> bool:
    """Return whether each row of the table plainly belongs to one group."""
    results = reading.sources["value"]
    labels = reading.sources["group"]
    in_doubt = [question.column for question in reading.questions if question.option == "assignment"]
    if in_doubt == ["group"] and results:  # a day and an analyst, say: the reader asks which
        return True
    if in_doubt == ["value"] and results and labels:
        return True
    rows_are_groups = len(results) > 1 and count is None
    return by_header(reading) and (bool(labels) or rows_are_groups)


def _columns_fit(reading: Reading, column: Column, count: int | None) -> bool:
    """Return whether the table plainly has a column for each group."""
    sources = reading.sources["groups"]
    if count:
        has_the_shape = len(sources) == count < len(reading.rows)
        return has_the_shape and _all_numbers(reading) and not _repeats(reading)
    if len(sources) < 2:
        return False
    are_named = all(headers.fit(source, column) for source in sources)
    return are_named or _numbered_beside_replicates(reading)


def _numbered_beside_replicates(reading: Reading) -> bool:
    """Return whether a column counts the replicates, and the others are headed alike: "Flasche 3", "Flasche 17"."""
    counts_replicates = any(headers.key(source.label) in ("replicate", "rep") for source in reading.unused)
    stems = {source.label.rstrip("0123456789") for source in reading.sources["groups"]}
    return counts_replicates and len(stems) == 1


def _all_numbers(reading: Reading) -> bool:
    """Return whether there are too few faults for a whole column to be of names."""
    return len(reading.faults) + reading.more_faults < len(reading.rows)


def _repeats(reading: Reading) -> bool:
    """Return whether the first column may be the numbers 1 and 2 of the groups, and not a series itself."""
    first = {row.values["groups"][0] for row in reading.rows}
    return first <= {0, 1, 2}
