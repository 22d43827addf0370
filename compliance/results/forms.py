import re
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from budgets.register.models import Method
from compliance.models import Result, Specification
from labunc.calc.numerals import split_series
from labunc.records.fields import NumberField


def usual_reference(sample: object, analyte: object) -> str:
    """Entering the same result twice then stores it once, and a different one must be an amendment."""
    return f"{sample}/{analyte}"


def _choices(records: QuerySet[Any], none: object, chosen: str | None) -> list[tuple[str, object]]:
    offered = {record.code: str(record) for record in records.filter(retired=False)}
    return [("", none), *offered.items(), *([(chosen, chosen)] if chosen and chosen not in offered else [])]


class SourcesForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), required=False)
    specification = forms.ChoiceField(label=_("Specification"), required=False)
    unit = forms.CharField(label=_("Unit"), max_length=60, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, model in (("method", Method), ("specification", Specification)):
            choices = _choices(model.objects.all(), _("None"), self.initial.get(name))
            self.fields[name].choices = choices  # type: ignore[attr-defined]


class ResultForm(SourcesForm):
    sample = forms.CharField(label=_("Sample"), max_length=200)
    analyte = forms.CharField(label=_("Analyte"), max_length=200)
    value = forms.CharField(
        label=_("Result"),
        max_length=5000,
        help_text=_("Such as 0.10, <0.01 or <LOQ. For replicates, 0.10; 0.12: their mean is judged."),
    )
    U = NumberField(label=_("Own expanded uncertainty U"), required=False)
    U_percent = NumberField(label=_("Or U, % of the result"), required=False)
    k = NumberField(label=_("Its coverage factor k"), required=False, help_text=_("2 if left empty."))
    recovery_percent = NumberField(label=_("Recovery, %"), required=False, help_text=_("The result is divided by it."))
    measured_at = forms.DateTimeField(
        label=_("Measured at"), required=False, widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    )
    reference = forms.CharField(
        label=_("Reference"), max_length=200, required=False, help_text=_("Unique. By default, sample/analyte.")
    )

    def posted(self) -> dict[str, Any]:
        given = {name: None if value == "" else value for name, value in self.cleaned_data.items()}
        if moment := given["measured_at"]:
            given["measured_at"] = moment.isoformat()
        if text := given.pop("value", None):
            entries = split_series(re.sub(r"([<>])\s+", r"\1", text))
            given |= {"value": entries[0]} if len(entries) == 1 else {"values": entries}
        reference = given.get("reference") or usual_reference(given["sample"], given["analyte"])
        return given | {"unit": given["unit"] or "", "reference": reference}


class _SeriesField(forms.Field):
    def to_python(self, value: Any) -> list[str]:
        return split_series(value or "")

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(value) if isinstance(value, list) else value


class AmendmentForm(ResultForm):
    reason = forms.CharField(label=_("Reason for the amendment"), max_length=500)

    def __init__(self, data: Any, result: Result) -> None:
        self.before = before = result.posted
        minute = result.measured_at and result.measured_at.replace(second=0, microsecond=0)
        super().__init__(data, initial=before | {"value": result.as_measured, "measured_at": minute})
        self.fields["reference"].disabled = True
        for symbol, value in before.get("inputs", {}).items():
            self.fields.pop("value", None)
            is_series = isinstance(value, list)
            self.fields[f"input-{symbol}"] = (_SeriesField if is_series else NumberField)(label=symbol, initial=value)

    @property
    def inputs(self) -> list[forms.BoundField]:
        return [self[f"input-{symbol}"] for symbol in self.before.get("inputs", ())]

    def posted(self) -> dict[str, Any]:
        given = super().posted()
        del given["reason"]
        if "measured_at" not in self.changed_data:  # the form shows it only to the minute
            del given["measured_at"]
        inputs = {symbol: given.pop(f"input-{symbol}") for symbol in self.before.get("inputs", ())}
        return given | ({"inputs": inputs} if inputs else {})
