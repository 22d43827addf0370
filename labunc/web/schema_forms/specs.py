"""How each field of a model is entered.

A field's `json_schema_extra` can say: `labels` for its choices, `suggestions`, `more` (folded away),
`hidden`, `range` (two numbers, from and to) and `pick` (the name of a list of records in PICKERS).
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from labunc.calc.refusal import Fault, join_path, quoted
from labunc.calc.validation import TAG_FIELDS

Model = type[BaseModel]
Widget = Literal[
    "number", "text", "date", "flag", "choice", "pick", "series", "grid", "lines", "pair", "range", "group", "rows"
]  # fmt: skip

# Records to choose from, as (group, value, label); given the value now chosen, which is listed even if retired.
PICKERS: dict[str, Callable[[Any], Sequence[tuple[str, Any, str]]]] = {}


@dataclass(frozen=True)
class Spec:
    name: str
    widget: Widget
    label: str = ""
    help: str = ""
    required: bool = False
    default: Any = None
    options: dict[str, Any] = field(default_factory=dict)
    choices: dict[Any, str] = field(default_factory=dict)
    # Of a group or of rows. A union has several, told apart by the field `tag`.
    models: dict[str, Model] = field(default_factory=dict)
    tag: str = ""

    def model_for(self, values: dict[str, Any]) -> Model:
        return self.models.get(str(values.get(self.tag))) or next(iter(self.models.values()))

    def fields_for(self, values: dict[str, Any]) -> dict[str, "Spec"]:
        return {name: spec for name, spec in specs_of(self.model_for(values)).items() if name != self.tag}


def root_spec(model: Model) -> Spec:
    return Spec("", "group", required=True, models={"": model})


@cache
def specs_of(model: Model) -> dict[str, Spec]:
    """A model's own fields come before those it inherits: a component's figure before its name."""
    own = vars(model).get("__annotations__", {})
    names = sorted(model.model_fields, key=lambda name: name not in own)
    return {name: _spec(name, model.model_fields[name]) for name in names}


def hidden_fields(model: Model) -> set[str]:
    return {name for name, spec in specs_of(model).items() if spec.options.get("hidden")}


def members(annotation: Any) -> list[Any]:
    """The types that an annotation allows, without None and without constraints."""
    if get_origin(annotation) is Annotated:
        return members(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [member for part in get_args(annotation) for member in members(part)]
    return [] if annotation is NoneType else [annotation]


def _items(annotation: Any) -> list[Any]:
    return members(get_args(annotation)[0]) if get_origin(annotation) in (list, tuple, Sequence) else []


def _spec(name: str, info: FieldInfo) -> Spec:
    options: dict[str, Any] = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
    types = members(info.annotation)
    parts = _items(types[0]) or types
    models = [part for part in parts if isinstance(part, type) and issubclass(part, BaseModel)]
    tag = next(name for name in TAG_FIELDS if name in models[0].model_fields) if len(models) > 1 else ""
    literal = get_args(types[0]) if get_origin(types[0]) is Literal else ()
    labels = options.get("labels", {})
    return Spec(
        name=name,
        widget="pick" if "pick" in options else _widget(types, bool(models), info),
        label=info.title or name.replace("_", " ").capitalize(),
        help=info.description or "",
        required=info.is_required(),
        default=None if info.is_required() else info.get_default(call_default_factory=True),
        options=options,
        choices={value: labels.get(value) or labels.get(str(value), str(value)) for value in literal},
        models={get_args(model.model_fields[tag].annotation)[0] if tag else "": model for model in models},
        tag=tag,
    )


def _widget(types: list[Any], holds_models: bool, info: FieldInfo) -> Widget:
    items = _items(types[0])
    if holds_models:
        return "rows" if items else "group"
    if items == [str]:
        return "pair" if any(getattr(rule, "max_length", None) == 2 for rule in info.metadata) else "lines"
    if isinstance(info.json_schema_extra, dict) and info.json_schema_extra.get("range"):
        return "range"
    if items:
        return "grid" if _items(items[0]) else "series"
    if get_origin(types[0]) is Literal:
        return "choice"
    simple: dict[Any, Widget] = {bool: "flag", date: "date", str: "text"}
    return simple.get(types[0], "number") if len(types) == 1 else "number"


def misfits(model: Model, data: Any) -> list[Fault]:
    """What a form of this model could not show, and would thus lose. Missing and wrong values it can show."""
    return list(_misfits(root_spec(model), data, ""))


def _misfits(spec: Spec, value: Any, path: str, is_row: bool = False) -> Iterator[Fault]:
    if value is None and not is_row:
        return
    if spec.widget == "group" or is_row:
        if not isinstance(value, dict) or (spec.tag and str(value.get(spec.tag)) not in spec.models):
            yield Fault(path, "This is not of a known kind.")
            return
        fields = spec.fields_for(value)
        for name, item in value.items():
            if name in fields:
                yield from _misfits(fields[name], item, join_path(path, name))
            elif name != spec.tag:
                yield Fault(join_path(path, name), f"There is no field {quoted(name)}.")
    elif spec.widget == "rows" and isinstance(value, list):
        for index, row in enumerate(value):
            yield from _misfits(spec, row, join_path(path, index), is_row=True)
    elif not _fits(spec, value):
        yield Fault(path, f"{quoted(value)} is not a possible value here.")


def _fits(spec: Spec, value: Any) -> bool:
    if spec.widget == "choice":
        return value in list(spec.choices)
    if spec.widget == "range":
        return isinstance(value, list) and len(value) <= 2
    if spec.widget in ("series", "grid", "lines", "pair", "rows"):
        return isinstance(value, list)
    return isinstance(value, bool) == (spec.widget == "flag") and not isinstance(value, list | dict)
