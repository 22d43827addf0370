from typing import Any, TypeVar

from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _

from labunc.records.models import Record

R = TypeVar("R", bound=Record)


class RecordForm(forms.ModelForm[R]):
    """Carries the version that the user saw, and asks why an existing record is changed."""

    seen = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)
    reason = forms.CharField(label=_("Reason for the change"), max_length=500, required=False)

    needs_reason = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["seen"] = self.instance.version
        if self.needs_reason:
            self.fields["reason"].required = True
        if self.instance._state.adding:
            del self.fields["reason"]
        for name, field in self.fields.items():
            if isinstance(field, forms.DateField):
                field.widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
            elif isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = min(int(field.widget.attrs["rows"]), 3)
            elif isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
                field.queryset = _in_use(field.queryset, self.initial.get(name))
                field.empty_label = field.empty_label and (_("Choose…") if field.required else _("None"))

    @property
    def why(self) -> str:
        return str(self.cleaned_data.get("reason", ""))

    def clean(self) -> dict[str, Any] | None:
        if (seen := self.cleaned_data.get("seen")) is not None:
            self.instance.version = seen
        return super().clean()


def _in_use(choices: models.QuerySet[Any], chosen: object) -> models.QuerySet[Any]:
    """Retired records are not offered, but one that is already chosen stays."""
    if not hasattr(choices.model, "retired") or isinstance(chosen, list):
        return choices
    return choices.filter(models.Q(retired=False) | models.Q(pk=getattr(chosen, "pk", chosen)))
