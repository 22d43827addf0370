"""The layouts that several calculations have in common."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from labunc.calc.refusal import quoted
from labunc.tables import headers
from labunc.tables.columns import Column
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
GROUP_NAMES = ("groups", "day", "lab", "laboratory", "series", "run", "batch", "analyst", "operator", "date")


def replicates(column: Column = RESULT) -> Column:
    """`Result`, or `Result 1`, `Result 2`, …"""
    return replace(column, takes="numbered", numbered_synonyms=_NUMBERED)


def column_cells(reading: Reading, column: str) -> list[Cell]:
    return [cell for row in reading.rows for cell in cells(reading, row, column)]


def series(path: str, column: Column = RESULT, wrap: Callable[[list[Cell]], Any] = list) -> Layout:
    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        return {path: wrap(column_cells(reading, column.name))}

    return Layout("series", "One column of results", (column,), build, same_unit=(column.name,))


def side_by_side(*columns: Column, same_unit: Sequence[str] = ()) -> Layout:
    """A list for each column, named as the column is. They stay in step, since none may have a gap."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        return {column.name: column_cells(reading, column.name) for column in columns}

    return Layout("columns", " and ".join(column.title for column in columns), columns, build, same_unit=same_unit)


def records(name: str, title: str, path: str, *columns: Column, also: Data | None = None) -> Layout:
    """An object for each row, with a field for each column."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        rows = [{c.name: cell for c in columns for cell in cells(reading, row, c.name)} for row in reading.rows]
        return {**(also or {}), path: rows}

    return Layout(name, title, columns, build)


def fixed_rows(path: str, *columns: Column) -> Layout:
    """A list for each row, with a value from every column."""

    def build(reading: Reading, _data: Data) -> dict[str, Any]:
        return {path: [[cell for c in columns for cell in cells(reading, row, c.name)] for row in reading.rows]}

    names = [column.name for column in columns]
    return Layout("rows", ", ".join(column.title for column in columns), columns, build, same_unit=names)


def _spelling(name: str) -> str:
    """So that "Day 1", "day1" and "Day 1." are one group, but "1.1" and "11" are two."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".:")


def labelled_groups(reading: Reading, label: str, column: str) -> dict[Any, list[Cell]]:
    """In the order of their first rows."""
    found: dict[Any, list[Cell]] = {}
    for row in reading.rows:
        name = row.values[label] if reading.sources[label] else row.number
        if name is None and cells(reading, row, column):
            cause = "This is empty, as under a merged cell. Repeat the name in each of its rows."
            reading.fault(cause, row.number, reading.sources[label][0])
        found.setdefault(_spelling(name) if isinstance(name, str) else name, []).extend(cells(reading, row, column))
    return {name: values for name, values in found.items() if values}


def groups(
    fields: Callable[[Groups], dict[str, Any]],
    noun: str = "Group",
    names: Sequence[str] = GROUP_NAMES,
    count: int | None = None,
) -> tuple[Layout, Layout]:
    """Results in groups: by row, or by column. Where neither header says which, the user must."""
    label = Column("group", noun, "text", tuple(names), required=False, examples=("1", "2", "3")[:count])
    examples = ((10.02, 9.98), (10.11, 10.07), (9.95, 10.01))
    in_rows = replace(replicates(), examples=examples[:count])
    in_columns = Column(
        "groups", noun, synonyms=tuple(names), takes="rest", gaps=True, examples=examples, one_quantity=True
    )

    def checked(reading: Reading, found: Groups, labels: Sequence[str]) -> dict[str, Any]:
        if count and len(found) != count:
            reading.fault(f"The table has {len(found)} series of results, where {count} are needed.")
            return {}
        order = ", ".join(labels[:12]) + (", …" if len(labels) > 12 else "")
        reading.notes.append(f"The results form {len(found)} groups, in this order: {order}.")
        return fields(found)

    def build_rows(reading: Reading, _data: Data) -> dict[str, Any]:
        found = list(labelled_groups(reading, "group", "value").values())
        typed = {row.number: row.values["group"] for row in reading.rows}
        labels = [quoted(name) if (name := typed[one[0].row]) else f"row {one[0].row}" for one in found]
        return checked(reading, found, labels)

    def build_columns(reading: Reading, _data: Data) -> dict[str, Any]:
        found: dict[Any, list[Cell]] = {source: [] for source in reading.sources["groups"]}
        for cell in column_cells(reading, "groups"):
            found[cell.source].append(cell)
        filled = {source: values for source, values in found.items() if values}
        return checked(reading, list(filled.values()), list(map(str, filled)))

    def rows_fit(reading: Reading) -> bool:
        wide = len(reading.sources["value"]) > 1 and count is None
        in_doubt = [question.column for question in reading.questions if question.option == "assignment"]
        if in_doubt == ["group"] and reading.sources["value"]:  # a day and an analyst, say: the reader asks which
            return True
        if in_doubt == ["value"] and reading.sources["value"] and reading.sources["group"]:
            return True
        return by_header(reading) and bool(reading.sources["group"] or wide)

    def columns_fit(reading: Reading) -> bool:
        sources = reading.sources["groups"]
        if count:
            return len(sources) == count < len(reading.rows) and _all_numbers(reading) and not _repeats(reading)
        are_named = all(headers.fit(source, in_columns) for source in sources)
        return len(sources) > 1 and (are_named or _numbered_beside_replicates(reading))

    noun = noun.lower()
    return (
        Layout("rows", f"Each row belongs to one {noun}", (label, in_rows), build_rows, rows_fit, ("value",)),
        Layout("columns", f"A column for each {noun}", (in_columns,), build_columns, columns_fit, ("groups",)),
    )


def _numbered_beside_replicates(reading: Reading) -> bool:
    """Whether a column counts the replicates, and the others are headed alike: "Flasche 3", "Flasche 17"."""
    counts_replicates = any(headers.key(source.label) in ("replicate", "rep") for source in reading.unused)
    stems = {source.label.rstrip("0123456789") for source in reading.sources["groups"]}
    return counts_replicates and len(stems) == 1


def _all_numbers(reading: Reading) -> bool:
    return len(reading.faults) + reading.more_faults < len(reading.rows)


def _repeats(reading: Reading) -> bool:
    """Whether the first column may be the numbers 1 and 2 of the groups, and not a series itself."""
    first = {row.values["groups"][0] for row in reading.rows}
    return first <= {0, 1, 2}
