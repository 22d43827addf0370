"""How a table joins the rows that a study or a budget already has, where appending to each list would be wrong."""

from collections.abc import Callable, Iterator
from typing import Any

from labunc.calc.refusal import quoted
from labunc.records.names import name_key
from labunc.tables import headers
from labunc.tables.merging import (
    ADD,
    MERGERS,
    REPEATED,
    CannotAdd,
    Data,
    Fields,
    Join,
    Merged,
    add_or_replace,
    added,
    appended,
    by_key,
    caution_on_adding,
    repeats,
    replaced,
    updating,
    with_fields,
)


def _top_down(data: Data, fields: Fields) -> list[Merged]:
    """Merge control results or evidence on bias, whichever the table holds."""
    if "precision" in fields:
        return list(_control_results(data, fields["precision"][0]["values"]))
    return _evidence_on_bias(data, fields)


def _control_results(data: Data, values: list[Any]) -> Iterator[Merged]:
    """Offer each term of the precision as the place for the results. The other terms always stay."""
    terms = list(data.get("precision") or ())

    def with_results(index: int, results: list[Any]) -> dict[str, Any]:
        term = {name: value for name, value in terms[index].items() if name != "rsd_percent"}
        term["values"] = results
        changed = list(terms)
        changed[index] = term
        return with_fields(data, {"precision": changed})

    for index, term in enumerate(terms):
        number = index + 1
        title = f"term {number}"
        if term.get("name"):
            title = quoted(term["name"])
        old = term.get("values")
        if old:
            joined = with_results(index, old + values)
            caution = caution_on_adding(old, values)
            yield Merged(f"add-{number}", f"Add to the results of {title}", joined, caution=caution)
        if _is_filled(term):
            yield Merged(f"replace-{number}", f"Replace {title}", with_results(index, values))
        else:
            yield Merged(f"fill-{number}", f"Fill in {title}", with_results(index, values))
    if all(_is_filled(term) for term in terms):
        label = "Add a further term, for an effect that the others do not cover"
        yield Merged("further", label, with_fields(data, {"precision": [*terms, {"values": values}]}))


def _is_filled(term: Data) -> bool:
    return bool(term.get("values")) or term.get("rsd_percent") is not None


def _evidence_on_bias(data: Data, fields: Fields) -> list[Merged]:
    """Merge evidence on bias. Rows can be added only to evidence of their own kind."""
    kind = fields["bias.kind"]
    rows = {path: value for path, value in fields.items() if path != "bias.kind"}
    evidence = data.get("bias") or {}
    if evidence.get("kind") == kind:
        return add_or_replace(data, rows)
    anew = replaced({**data, "bias": {"kind": kind}}, rows)
    if not any(value for name, value in evidence.items() if name != "kind"):
        return [anew]
    obstacle = "The evidence on bias that is there is of another kind, and only one kind is used."
    return [Merged("add", ADD, dict(data), obstacle), anew]


def _calibration(data: Data, fields: Fields) -> list[Merged]:
    """Merge standards. A weight goes with its standard, and every standard has one or none has."""
    if not (data.get("x") and "x" in fields):
        return add_or_replace(data, fields)
    add = added(data, fields)
    if bool(data.get("weights")) != ("weights" in fields):
        add = Merged("add", ADD, dict(data), "Some standards would have a weight, and others none.")
    unweighted = {name: value for name, value in data.items() if name != "weights"}
    return [add, replaced(unweighted, fields)]


def _ruggedness(data: Data, fields: Fields) -> list[Merged]:
    """Merge runs, which need a setting for every factor. Factors that only have a name yet hold no runs."""
    if not data.get("results"):
        return [replaced(data, fields)]

    def factor_key(factor: Data) -> str:
        return headers.key(str(factor.get("name")))

    def join(old: Any, new: list[Any]) -> Any:
        if not isinstance(new[0], dict):  # the results, not the factors
            return appended(old, new)
        if sorted(map(factor_key, old or ())) != sorted(map(factor_key, new)):
            raise CannotAdd("The table has other factors than the runs that are there.")
        join_factors = by_key(factor_key, _extending("settings"))
        return join_factors(old, new)

    return add_or_replace(data, fields, join)


def _extending(name: str) -> Join:
    """Return a function that joins two rows by appending to their list `name`."""

    def join(old: Any, new: Any) -> Any:
        return old | {name: appended(old.get(name), new[name])}

    return join


def _with_lists(data: Data, fields: Fields, key: Callable[[Data], object], name: str) -> list[Merged]:
    """Merge rows that each hold a list `name`, such as an analyte with its recoveries. `key` matches the rows."""
    (path,) = fields  # such a table fills one field
    new_rows = fields[path]
    all_old_rows = data.get(path) or ()
    old_rows = {key(row): row for row in all_old_rows if row.get(name)}
    if not old_rows:
        return [replaced(data, fields)]
    add = added(data, fields, by_key(key, _extending(name)))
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


def _weighings(data: Data, fields: Fields) -> list[Merged]:
    return _with_lists(data, fields, lambda point: point.get("nominal"), "masses")


def _recoveries(data: Data, fields: Fields) -> list[Merged]:
    return _with_lists(data, fields, lambda row: name_key(str(row.get("analyte"))), "recoveries_percent")


def _assay(data: Data, fields: Fields) -> list[Merged]:
    """Merge an assay's table. There are always two solutions, so further signals lengthen their series."""

    def join(old: Any, new: Any) -> Any:
        if len(old) != len(new):
            raise CannotAdd("Signals can be added only where both solutions have some.")
        return [appended(*series) for series in zip(old, new, strict=True)]

    if "signals" in fields:
        return add_or_replace(data, fields, join)
    return add_or_replace(data, fields)


MERGERS["top-down"] = _top_down
MERGERS["calibration"] = _calibration
MERGERS["ruggedness"] = _ruggedness
MERGERS["glassware-verification"] = _weighings
MERGERS["recovery-uncertainty"] = _recoveries
MERGERS["assay-uncertainty"] = _assay
MERGERS["molar-mass"] = updating("element", "Add the table's elements, and update those that are there")
