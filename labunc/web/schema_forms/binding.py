"""A model's fields with their values, ready for the templates in web/schema_forms/."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from django.template.loader import get_template
from django.urls import reverse

from labunc.calc.refusal import Fault, join_path
from labunc.calc.registry import CALCULATIONS
from labunc.calc.validation import REQUIRED
from labunc.laboratory.preferences import PREFERENCES
from labunc.web.schema_forms.specs import PICKERS, Model, Spec, root_spec

# Forms by name, so that a page can ask for another row. Every calculation is one without being listed.
FORMS: dict[str, Model] = {}


def model_named(name: str) -> Model:
    return FORMS[name] if name in FORMS else CALCULATIONS[name].given


def as_text(value: Any) -> str:
    """What, typed into a field, would give this value."""
    if isinstance(value, float) and 1e-7 <= abs(value) < 1e15:
        return PREFERENCES.get().written(f"{Decimal(repr(value)):f}")
    if isinstance(value, float):
        return PREFERENCES.get().written(repr(value))
    return "" if value is None else " ".join(str(value).splitlines())


@dataclass
class Part:
    form: "SchemaForm"
    spec: Spec
    name: str
    value: Any

    @property
    def id(self) -> str:
        return "field-" + self.name.replace(".", "-")


class Field(Part):
    def render(self) -> str:
        if self.spec.widget == "group":
            return self.group.render()
        template = "rows" if self.spec.widget == "rows" else "field"
        return get_template(f"web/schema_forms/{template}.html").render({"field": self})

    @property
    def group(self) -> "Group":
        return Group(self.form, self.spec, self.name, self.value or {})

    @property
    def rows(self) -> list["Group"]:
        rows = self.value or ([{}] if self.spec.required else [])
        return [self.row(getattr(row, "key", str(index)), row) for index, row in enumerate(rows)]

    def row(self, key: str, values: dict[str, Any]) -> "Group":
        return Group(self.form, self.spec, join_path(self.name, key), values)

    @property
    def current(self) -> Any:
        return self.spec.default if self.value is None else self.value

    @property
    def text(self) -> str:
        if not isinstance(self.value, list):
            return as_text(self.value)
        if self.spec.widget == "series":
            return "; ".join(map(as_text, self.value))
        return "\n".join("; ".join(map(as_text, r)) if isinstance(r, list) else as_text(r) for r in self.value)

    @property
    def pair(self) -> list[str]:
        return [*map(as_text, self.value or ()), "", ""][:2]

    @property
    def placeholder(self) -> str:
        return as_text(self.spec.default) if self.spec.widget == "number" else ""

    @property
    def choices(self) -> list[tuple[str, list[tuple[str, str, bool]]]]:
        """By group: each choice's value and label, and whether it is the chosen one."""
        if self.spec.widget == "pick":
            listed = self.form.picker(self.spec.options["pick"], self.value)
        else:
            listed = [("", value, label) for value, label in self.spec.choices.items()]
        return [
            (title, [(str(value), label, str(value) == str(self.current)) for _, value, label in entries])
            for title, entries in groupby(listed, key=lambda entry: entry[0])
        ]


class Group(Part):
    """A nested model, or one row of a list of them."""

    def render(self) -> str:
        return get_template("web/schema_forms/group.html").render({"group": self})

    @cached_property
    def fields(self) -> dict[str, Field]:
        specs = self.spec.fields_for(self.value).items()
        return {
            name: Field(self.form, spec, join_path(self.name, name), self.value.get(name))
            for name, spec in specs
            if not spec.options.get("hidden")
        }

    @property
    def main(self) -> list[Field]:
        return [field for field in self.fields.values() if not field.spec.options.get("more")]

    @property
    def more(self) -> list[Field]:
        return [field for field in self.fields.values() if field.spec.options.get("more")]

    @property
    def variants(self) -> list[tuple[str, str, bool]]:
        chosen = self.spec.model_for(self.value)
        return [
            (tag, model.model_config.get("title") or tag, model is chosen) for tag, model in self.spec.models.items()
        ]


class PlacedFault(NamedTuple):
    name: str  # of the field on the page
    label: str
    message: str
    is_missing: bool


class SchemaForm:
    """Render `form.root`, or its `fields` one by one, inside a <form>; web/faults.html shows `form.faults`."""

    def __init__(self, name: str, values: dict[str, Any], faults: Iterable[Fault] = ()) -> None:
        self.name = name
        self.root = Group(self, root_spec(model_named(name)), "", values)
        self.faults = [self._placed(fault) for fault in faults]
        self._picked: dict[tuple[str, str], Any] = {}

    @cached_property
    def part_url(self) -> str:
        return reverse("web:form-part", args=[self.name])

    def picker(self, name: str, chosen: Any) -> list[tuple[str, Any, str]]:
        if (key := (name, str(chosen))) not in self._picked:
            self._picked[key] = list(PICKERS[name](chosen))
        return list(self._picked[key])

    def _placed(self, fault: Fault) -> PlacedFault:
        """Follow a fault's path through the data, to the field that has it and a label for it."""
        group, name, labels = self.root, "", []
        parts = iter(fault.path.split("."))
        while field := group.fields.get(next(parts, "")):
            name = field.name
            if field.spec.widget == "group":
                group = field.group
                labels.append(field.spec.label)
                continue
            position = next(parts, "")
            number = int(position) + 1 if position.isdecimal() else 0
            if field.spec.widget != "rows" or not 0 < number <= len(field.value or ()):
                several = number and len(field.value or ()) > 1
                labels.append(f"{field.spec.label}, no. {number}" if several else field.spec.label)
                break
            row = field.value[number - 1]
            group = field.row(getattr(row, "key", position), row)
            name = group.name
            labels.append(str(row.get("symbol") or row.get("name") or f"{field.spec.label}, no. {number}"))
        is_missing = fault.message.startswith(REQUIRED)
        return PlacedFault(name, " › ".join(labels), REQUIRED if is_missing else fault.message, is_missing)
