"""The ways in which a table's rows can join those that a calculation's input already has.

Unless a calculation's page declares a `merger`, the rows are appended to each list that the table gives, or replace it.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from copy import deepcopy
from statistics import median
from typing import Any, NamedTuple

from labunc.records.documents import fingerprint

Data = Mapping[str, Any]
Fields = Mapping[str, Any]  # what a table gives, by dotted path, as in `Filled.fields`

ADD = "Add the table's rows to those that are there"
REPLACE = "Replace them with the table's rows"
REPEATED = "The table seems to repeat figures that are there already. Added, they would count twice."
OTHER_SIZE = "The table's figures are of quite another size than those that are there. Check its unit and analyte."
_FAR = 8  # times, so that a slip of ten is noticed
_RUN = 3  # so many equal figures in the same order are no accident


class Merged(NamedTuple):
    """The input after one way of merging."""

    name: str
    label: str
    data: dict[str, Any]
    obstacle: str = ""  # why this way is not possible
    caution: str = ""


class CannotAdd(Exception):
    """The table's rows do not go together with those that are there."""


Join = Callable[[Any, Any], Any]
Merger = Callable[[Data, Fields], list[Merged]]

MERGERS: dict[str, Merger] = {}  # by the calculation's name


def ways_to_merge(calculation: str, data: Data, fields: Fields) -> list[Merged]:
    """Return every way to put the fields into the input: only one, where it has no such rows yet."""
    merger = MERGERS.get(calculation, add_or_replace)
    return merger(data, fields)


def value_at(data: Data, path: str) -> Any:
    """Return the value at a dotted path, or None if there is none."""
    node: Any = data
    for name in path.split("."):
        if not isinstance(node, Mapping):
            return None
        node = node.get(name)
    return node


def with_fields(data: Data, fields: Fields) -> dict[str, Any]:
    """Return a copy of the input, with these fields set."""
    merged = deepcopy(dict(data))
    for path, value in fields.items():
        *parents, name = path.split(".")
        node = merged
        for parent in parents:
            if not isinstance(node.get(parent), dict):
                node[parent] = {}
            node = node[parent]
        node[name] = deepcopy(value)
    return merged


def appended(old: Any, new: Any) -> Any:
    """Return the old rows and then the new. A sample is an object, whose `values` are its rows."""
    if not old:
        return new
    if isinstance(old, list) and isinstance(new, list):
        return old + new
    are_objects = isinstance(old, dict) and isinstance(new, dict)
    if are_objects and all(old.get(name) for name in new):
        joined = dict(old)
        for name, rows in new.items():
            joined[name] = appended(old[name], rows)
        return joined
    raise CannotAdd("Only a summary is there, and results cannot be added to it.")


def by_key(key: Callable[[Data], object], join: Join | None = None) -> Join:
    """Return a join for named rows. A new row replaces the old one of its name, unless `join` makes one of both."""

    def joined(old: Any, new: Any) -> list[Any]:
        rows = list(old or ())
        places = {key(row): place for place, row in enumerate(rows)}
        for row in new:
            # Popped, so that a name which the table gives twice stays twice, for the calculation to refuse.
            place = places.pop(key(row), None)
            if place is None:
                rows.append(row)
            elif join:
                rows[place] = join(rows[place], row)
            else:
                rows[place] = row
        return rows

    return joined


def repeats(old: Any, new: Any) -> bool:
    """Return whether the new rows look like the old again, as in a second import or a cumulative export."""
    if isinstance(old, dict) and isinstance(new, dict):
        lists = [name for name in new if isinstance(new[name], list | dict)]
        if not lists:
            return False
        return all(repeats(old.get(name), new[name]) for name in lists)
    if not (old and new and isinstance(old, list) and isinstance(new, list)):
        return False
    if len(old) > 1 and _holds_all(new, old):
        return True
    if all(isinstance(row, list | dict) for row in new):
        return _holds_run(old, new[:2])
    return len(new) > 1 and _holds_run(old, new[:_RUN])


def _holds_all(rows: list[Any], wanted: list[Any]) -> bool:
    """Return whether the rows include each wanted one, as many times and in any order."""
    return Counter(map(fingerprint, wanted)) <= Counter(map(fingerprint, rows))


def _holds_run(rows: list[Any], run: list[Any]) -> bool:
    """Return whether the run stands somewhere in the rows, unbroken and in its order."""
    length = len(run)
    return any(rows[start : start + length] == run for start in range(len(rows)))


def caution_on_adding(old: Any, new: Any) -> str:
    """Return why adding the new rows to the old may be a slip, or an empty text."""
    if repeats(old, new):
        return REPEATED
    old_sizes = _sizes(old)
    new_sizes = _sizes(new)
    if old_sizes and new_sizes:
        smaller, larger = sorted((median(old_sizes), median(new_sizes)))
        if larger > _FAR * smaller:
            return OTHER_SIZE
    return ""


def _sizes(rows: Any) -> list[float]:
    """Return the magnitude of every figure other than zero."""
    if isinstance(rows, dict):
        rows = list(rows.values())
    if isinstance(rows, list):
        sizes: list[float] = []
        for row in rows:
            sizes += _sizes(row)
        return sizes
    if type(rows) in (int, float) and rows:
        return [abs(rows)]
    return []


def added(data: Data, fields: Fields, join: Join = appended, label: str = ADD) -> Merged:
    """Return the input with the table's rows joined to its own, or the obstacle to that."""
    old = {path: value_at(data, path) for path in fields}
    try:
        joined = {path: join(old[path], new) for path, new in fields.items()}
    except CannotAdd as obstacle:
        return Merged("add", label, dict(data), obstacle=str(obstacle))
    caution = caution_on_adding(old, dict(fields))
    return Merged("add", label, with_fields(data, joined), caution=caution)


def replaced(data: Data, fields: Fields) -> Merged:
    """Return the input with the table's rows in place of its own."""
    return Merged("replace", REPLACE, with_fields(data, fields))


def add_or_replace(data: Data, fields: Fields, join: Join = appended, label: str = ADD) -> list[Merged]:
    """Return both ways to merge, or only replacing where the input has no such rows yet."""
    if not any(value_at(data, path) for path in fields):
        return [replaced(data, fields)]
    return [added(data, fields, join, label), replaced(data, fields)]


def updating(name: str, label: str) -> Merger:
    """Return a merger for rows that are known by their field `name`, so that adding one again updates it."""
    join = by_key(lambda row: str(row.get(name)).strip())

    def merger(data: Data, fields: Fields) -> list[Merged]:
        return [way._replace(caution="") for way in add_or_replace(data, fields, join, label)]

    return merger
