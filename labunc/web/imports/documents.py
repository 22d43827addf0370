"""The ways in which a table can join a calculation's input, and what each would take out of it."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from labunc.calc.refusal import Refusal
from labunc.calc.registry import CALCULATIONS
from labunc.records.documents import fingerprint
from labunc.records.names import name_key
from labunc.tables.merging import Data, Fields, ways_to_merge
from labunc.web.imports.ways import Loss, Way
from labunc.web.schema_forms.specs import Spec, hidden_fields, root_spec
from labunc.web.templatetags.figures import plain

MOST_FORM_ROWS = 1000
_NAMING_FIELDS = ("name", "analyte", "lab", "element", "nominal")
_SHOWN_VALUES = 6


class Gain(NamedTuple):
    """A list that would have more rows."""

    what: str
    now: int
    afterwards: int


def document_ways(
    calculation: str,
    data: Data,
    fields: Fields,
    apply: Callable[[dict[str, Any]], Any],
    summarise: Callable[[dict[str, Any]], list[str]] | None = None,
) -> list[Way]:
    """Return the ways to put a table's fields into a calculation's input.

    `apply` and `summarise` are given the input that results.
    """
    model = CALCULATIONS[calculation].given
    ways = []
    for merged in ways_to_merge(calculation, data, fields):
        changes = list(_group_changes(root_spec(model), "", data, merged.data))
        gains = [change for change in changes if isinstance(change, Gain)]
        losses = [change for change in changes if isinstance(change, Loss)]
        shown = {name: value for name, value in merged.data.items() if name not in hidden_fields(model)}
        obstacle = merged.obstacle
        if _most_rows(shown) > MOST_FORM_ROWS:
            obstacle = _("This is too many rows for a form. Use the API or the command line.")
        if obstacle:
            summary = []
        elif summarise:
            summary = summarise(merged.data)
        else:
            summary = _counts(gains)
        way = Way(
            merged.name,
            merged.label,
            partial(apply, merged.data),
            summary=summary,
            losses=losses,
            caution=merged.caution,
            obstacle=obstacle,
        )
        ways.append(way)
    if all(way.obstacle for way in ways):
        raise Refusal("", ways[-1].obstacle)
    return ways


def _most_rows(data: Any) -> int:
    """Return the length of the longest list that a form shows row by row."""
    if isinstance(data, dict):
        return max(map(_most_rows, data.values()), default=0)
    if isinstance(data, list) and data and isinstance(data[0], dict):
        return len(data)
    return 0


def _counts(gains: list[Gain]) -> list[str]:
    sentence = _("%(what)s: %(afterwards)s in place of %(now)s.")
    return [sentence % gain._asdict() for gain in gains[:3]]


def _label(spec: Spec) -> str:
    """Return a field's label for use alone. On its form, "Or the control results" follows its alternative."""
    label = spec.label.removeprefix("Or ").removeprefix("the ")
    return str(capfirst(label))


def _within(place: str, label: str) -> str:
    return " › ".join(part for part in (place, label) if part)


def _is_blank(spec: Spec, value: Any) -> bool:
    return value is None or value is False or value in ("", [], {}) or value == spec.default


def _group_changes(spec: Spec, place: str, old: Data, new: Data) -> Iterator[Loss | Gain]:
    """Yield what each field of a group loses or gains. `place` is the path of labels that leads to it."""
    for name, field in spec.fields_for(dict(old)).items():
        before: Any = old.get(name)
        after: Any = new.get(name)
        if before == after or _is_blank(field, before):
            continue
        if name in _NAMING_FIELDS and name_key(str(before)) == name_key(str(after)):
            continue
        what = _within(place, _label(field))
        if field.widget == "group":
            yield from _group_changes(field, what, before, after or {})
        elif field.widget == "rows":
            yield from _row_changes(field, what, before, after or [])
        elif _is_kept(before, after):
            yield Gain(what, len(_flat(before)), len(_flat(after)))
        else:
            yield Loss(what, _described(field, before), _described(field, after))


def _is_kept(old: Any, new: Any) -> bool:
    """Return whether a series, or a grid of them, still has every figure in its order."""
    if not (isinstance(old, list) and isinstance(new, list)):
        return bool(old == new)
    # One iterator for all, so that each search goes on from where the last one ended.
    remaining = iter(new)
    for item in old:
        is_there = any(_is_kept(item, other) for other in remaining)
        if not is_there:
            return False
    return True


def _flat(values: list[Any]) -> list[Any]:
    figures = []
    for value in values:
        if isinstance(value, list):
            figures.extend(value)
        else:
            figures.append(value)
    return figures


def _name_of(row: Data) -> str:
    for field in _NAMING_FIELDS:
        if row.get(field):
            return _text(row[field])
    return ""


def _unmatched(rows: list[Data], others: list[Data]) -> list[tuple[int, Data]]:
    """Return the rows that have no equal among the others, with their places."""
    equals = Counter(map(fingerprint, others))
    unmatched = []
    for index, row in enumerate(rows):
        key = fingerprint(row)
        equals[key] -= 1
        if equals[key] < 0:
            unmatched.append((index, row))
    return unmatched


def _row_changes(spec: Spec, place: str, old: list[Data], new: list[Data]) -> Iterator[Loss | Gain]:
    """Yield what a list of rows loses or gains.

    A row's successor is its equal, or the row of its name, or the only other row that changed.
    """
    if len(new) > len(old):
        yield Gain(place, len(old), len(new))
    changed = _unmatched(old, new)
    others = [row for _index, row in _unmatched(new, old)]
    named = {name_key(_name_of(row)): row for row in others}
    for index, row in changed:
        name = _name_of(row)
        what = _within(place, name or str(index + 1))
        if name and name_key(name) in named:
            yield from _group_changes(spec, what, row, named[name_key(name)])
        elif not name and len(old) == len(new) and len(changed) == 1:
            yield from _group_changes(spec, what, row, others[0])
        else:
            yield Loss(what, _described_row(spec, row))


def _described_row(spec: Spec, row: Data) -> str:
    """Return a row's filled fields as text. Its name stands beside that, so it is left out unless it is all."""
    filled = {}
    for name, field in spec.fields_for(dict(row)).items():
        if not _is_blank(field, row.get(name)):
            filled[name] = field
    shown = [name for name in filled if name not in _NAMING_FIELDS]
    if not shown:
        shown = list(filled)
    parts = []
    for name in shown:
        field = filled[name]
        parts.append(f"{_label(field)}: {_described(field, row[name])}")
    return " · ".join(parts)


def _described(spec: Spec, value: Any) -> str:
    if value is None or value == []:
        return ""
    if isinstance(value, dict):
        return _described_row(spec, value)
    if not isinstance(value, list):
        return _text(value)
    value = _flat(value)
    listed = "; ".join(map(_text, value[:_SHOWN_VALUES]))
    if len(value) > _SHOWN_VALUES:
        listed += "; …"
    counted = ngettext("%s value", "%s values", len(value)) % len(value)
    return f"{counted} ({listed})"


def _text(value: Any) -> str:
    if value is True:
        return _("yes")
    if isinstance(value, int | float):
        return plain(value)
    return str(value)
