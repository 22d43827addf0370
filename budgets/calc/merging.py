"""How a table joins rows that each hold a list, such as an analyte with its recoveries."""

from collections.abc import Callable
from typing import Any

from labunc.records.names import name_key
from labunc.tables.merging import (
    MERGERS,
    REPEATED,
    Data,
    Fields,
    Join,
    Merged,
    added,
    appended,
    by_key,
    repeats,
    replaced,
    with_fields,
)


def extending(name: str) -> Join:
    """Return a function that joins two rows by appending to their list `name`."""

    def join(old: Any, new: Any) -> Any:
        return old | {name: appended(old.get(name), new[name])}

    return join


def merge_rows_with_lists(data: Data, fields: Fields, key: Callable[[Data], object], name: str) -> list[Merged]:
    """Merge rows that each hold a list `name`, such as an analyte with its recoveries. `key` matches the rows."""
    (path,) = fields  # such a table fills one field
    new_rows = fields[path]
    all_old_rows = data.get(path) or ()
    old_rows = {key(row): row for row in all_old_rows if row.get(name)}
    if not old_rows:
        return [replaced(data, fields)]
    add = added(data, fields, by_key(key, extending(name)))
    shared = [(old_rows[key(row)], row) for row in new_rows if key(row) in old_rows]
    if shared and all(repeats(old, new) for old, new in shared):
        add = add._replace(caution=REPEATED)
    if not 0 < len(shared) < len(old_rows):
        return [add, replaced(data, fields)]
    replace_by_key = by_key(key)
    updated = with_fields(data, {path: replace_by_key(data[path], new_rows)})
    update = Merged("update", "Replace only those that the table names", updated)
    replace_all = replaced(data, fields)._replace(label="Replace all with the table's rows")
    return [add, update, replace_all]


def _recoveries(data: Data, fields: Fields) -> list[Merged]:
    return merge_rows_with_lists(data, fields, lambda row: name_key(str(row.get("analyte"))), "recoveries_percent")


# A table of recoveries is a kind of budget, and has no page to declare this.
MERGERS["recovery-uncertainty"] = _recoveries
