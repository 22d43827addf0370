"""From a posted form to plain data. Fields are named by their path: `inputs.KEY.components.KEY.u`."""

import secrets
from decimal import Decimal
from typing import Any

from django.http import QueryDict

from labunc.calc.numerals import DecimalMark, decimal_mark, split_series
from labunc.calc.schema import LARGEST
from labunc.laboratory.preferences import PREFERENCES
from labunc.tables.pasted import without_row_labels
from labunc.web.schema_forms.specs import Model, Spec, root_spec

_EMPTY: tuple[object, ...] = (None, "", [])
_TYPED = ""  # in the tree of posted fields, the key of what was typed; no field has this name
MAX_DEPTH = 12


class Row(dict[str, Any]):
    """A row of a list, with the key that its fields have on the page. Keys outlast the removal of other rows."""

    def __init__(self, key: str, values: dict[str, Any]) -> None:
        super().__init__(values)
        self.key = key


def new_key() -> str:
    return "r" + secrets.token_hex(4)


def read_form(model: Model, data: QueryDict) -> dict[str, Any]:
    return read_group(root_spec(model), posted_tree(data))


def posted_tree(data: QueryDict) -> dict[str, Any]:
    tree: dict[str, Any] = {}
    for name, texts in data.lists():
        if all(parts := name.split(".", MAX_DEPTH)):
            node = tree
            for part in parts:
                node = node.setdefault(part, {})
            node[_TYPED] = [str(text).replace("\0", "").strip() for text in texts]
    return tree


def read_group(spec: Spec, node: dict[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if spec.tag and (tag := _text(node.get(spec.tag, {}))) in spec.models:
        values[spec.tag] = tag
    for name, inner in spec.fields_for(values).items():
        value = _read(inner, node[name]) if name in node else None
        is_untouched = inner.widget in ("flag", "choice") and value == inner.default
        if value not in _EMPTY and not is_untouched:
            values[name] = value
    return values


def _text(node: dict[str, Any]) -> str:
    return str(node.get(_TYPED, [""])[-1])


def _read(spec: Spec, node: dict[str, Any]) -> Any:
    text = _text(node)
    if not text and spec.widget not in ("group", "rows", "flag", "pair", "range"):  # most need no parsing
        return None
    match spec.widget:
        case "group":
            values = read_group(spec, node)
            return values if spec.required or any(values.values()) else None
        case "rows":
            rows = (Row(key, read_group(spec, row)) for key, row in node.items() if key != _TYPED)
            return [row for row in rows if row]
        case "flag":
            return text == "on"
        case "choice":
            return next((value for value in spec.choices if str(value) == text), text)
        case "number":
            return _number(text)
        case "pick":
            return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else text
        case "series":
            return _numbers([split_series(without_row_labels(text))])[0]
        case "grid":
            lines = without_row_labels(text).splitlines()
            return _numbers([row for row in map(split_series, lines) if row])
        case "lines":
            return [line.strip() for line in text.splitlines() if line.strip()]
        case "pair":
            return node[_TYPED] if any(node.get(_TYPED, ())) else None
        case "range":
            ends = node.get(_TYPED, [])
            return _numbers([ends])[0] if any(ends) else None
    return text


def _number(text: str, among: DecimalMark | None = None) -> int | float | str:
    try:
        number = PREFERENCES.get().read(text, among)
    except ValueError:
        return text
    if not (number == 0 or Decimal("1e-300") < abs(number) <= LARGEST):
        return text
    return int(number) if number.as_tuple().exponent == 0 and abs(number) < 2**53 else float(number)


def _numbers(rows: list[list[str]]) -> list[list[Any]]:
    mark = decimal_mark([text for row in rows for text in row])
    return [[_number(text, mark) for text in row] for row in rows]
