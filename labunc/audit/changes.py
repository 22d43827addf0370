"""What differs between two states of a record or a document, in words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db import models

# A row of a list is known by the first of these that it has, so that moving it is not a change to every row.
NAMING_FIELDS = ("symbol", "analyte", "lab", "name")
_EMPTY: tuple[object, ...] = (None, "", [], {})


class Change(NamedTuple):
    field: str
    before: Any
    after: Any


def state_of(record: models.Model) -> dict[str, Any]:
    """The audited fields by their labels: choices in words, and other records by name."""
    state = {}
    for field in record._meta.concrete_fields:
        if not field.primary_key and field.name not in getattr(record, "UNAUDITED", ()):
            value = getattr(record, field.name, None)
            if field.choices:
                value = getattr(record, f"get_{field.name}_display")()
            keep = value is None or isinstance(value, bool | int | float | list | dict)
            state[str(field.verbose_name)] = value if keep else str(value)
    return state


def changes_to(record: models.Model, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    """Between two of its states. A record with a document has `in_words`, to put that under its labels."""
    if before != after and hasattr(record, "in_words"):
        before, after = record.in_words(before), record.in_words(after)
    return list(differences(before, after))


def differences(before: Any, after: Any, place: str = "") -> Iterator[Change]:
    if before == after or (before in _EMPTY and after in _EMPTY):
        return
    old, new = _parts(before), _parts(after)
    if old is None or new is None:
        yield Change(place, before, after)
        return
    for key in old | new:
        yield from differences(old.get(key), new.get(key), f"{place} › {key}" if place else key)


def _parts(value: Any) -> dict[str, Any] | None:
    if value in _EMPTY:
        return {}
    if isinstance(value, dict):
        return value
    if not (isinstance(value, list) and all(isinstance(row, dict) for row in value)):
        return None
    return dict(zip(row_names(value), value, strict=True))


def row_names(rows: list[dict[str, Any]]) -> list[str]:
    names = [next((str(row[f]) for f in NAMING_FIELDS if row.get(f)), str(n)) for n, row in enumerate(rows, 1)]
    return names if len(set(names)) == len(names) else [str(n) for n in range(1, len(rows) + 1)]
