"""A document under its labels, for showing what changed in it."""

from typing import Any

from labunc.audit.changes import row_names
from labunc.web.schema_forms.specs import PICKERS, Model, Spec, root_spec


def in_words(model: Model, data: Any) -> Any:
    """Return the data with fields by their labels, rows by their names, and choices as they were offered.

    The data may be incomplete.
    """
    return _group(root_spec(model), data)


def _group(spec: Spec, values: Any) -> Any:
    if not isinstance(values, dict):
        return values
    fields = spec.fields_for(values)
    worded = {}
    for name, value in values.items():
        if name == spec.tag:
            worded["Kind"] = spec.model_for(values).model_config.get("title") or value
        elif name not in fields:
            worded[name] = value
        elif value != fields[name].default:
            worded[fields[name].label] = _value(fields[name], value)
    return worded


def _value(spec: Spec, value: Any) -> Any:
    if spec.widget == "group":
        return _group(spec, value)
    if spec.widget == "rows" and isinstance(value, list) and all(isinstance(row, dict) for row in value):
        return {name: _group(spec, row) for name, row in zip(row_names(value), value, strict=True)}
    if spec.widget == "choice" and isinstance(value, str):
        return spec.choices.get(value, value)
    if spec.widget == "pick" and type(value) is int:
        picker = PICKERS[spec.options["pick"]]
        for _title, pk, label in picker(value):
            if pk == value:
                return str(label)
    return value
