"""Forms for outside results, corrective actions, and the choices behind a top-down budget."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.register.models import Method
from labunc.calc.numerals import decimal_mark, split_series
from labunc.laboratory.preferences import PREFERENCES
from labunc.records.fields import NumberField
from labunc.records.forms import RecordForm
from labunc.tables.pasted import without_row_labels
from labunc.web.templatetags.figures import plain, sig
from proficiency.outside.estimate import APPROACHES, DIFFERENCE
from proficiency.outside.models import ENTERED, OutsideResult
from proficiency.outside.top_down_evidence import TopDownEvidence


def _date_field(label: Any, help_text: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, help_text=help_text, required=False, widget=widget)


class ResultForm(RecordForm[OutsideResult]):
    """Enters or corrects one outside result."""

    GROUPS = (
        (_("The round"), ("scheme", "round", "date", "item")),
        (_("What we reported"), ("method", "analyte", "result", "unit", "U", "k")),
        (_("From the scheme's report"), ("assigned", "u_assigned", "participants")),
        (_("Spread"), ("robust_sd", "robust_sd_percent", "sigma", "sigma_percent")),
    )
    needs_reason = True

    class Meta:
        model = OutsideResult
        fields = ENTERED

    def groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        """Return the legend and the fields of each fieldset."""
        groups = []
        for legend, names in self.GROUPS:
            fields = [self[name] for name in names]
            groups.append((legend, fields))
        return groups


class ImportForm(forms.Form):
    """What an import needs beside its table: defaults for empty cells, and a reason for corrections."""

    method = forms.ModelChoiceField(
        Method.objects.filter(retired=False),
        label=_("Method"),
        required=False,
        empty_label=_("None"),
        help_text=_("For rows that have none."),
    )
    scheme = forms.CharField(label=_("Scheme"), max_length=100, required=False, help_text=_("For rows that have none."))
    date = _date_field(_("Date"), _("For rows that have none."))
    reason = forms.CharField(label=_("Reason, if results are corrected"), max_length=500, required=False)


class ReasonForm(forms.Form):
    """Asks why a result is withdrawn or brought back."""

    reason = forms.CharField(label=_("Reason"), max_length=500)


class _SignalForm(forms.Form):
    # The version that the user saw, so that nobody overwrites or signs a note that has changed since.
    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)


class NoteForm(_SignalForm):
    """The corrective action for a signal."""

    note = forms.CharField(
        label=_("Corrective action"),
        max_length=5000,
        widget=forms.Textarea({"rows": 6}),
        help_text=_("The cause, what was done, whether reported results were affected, and how that was checked."),
    )


class SignOffForm(_SignalForm):
    """QA's sign-off of a corrective action."""

    comment = forms.CharField(label=_("Comment"), max_length=500, required=False)


class SeriesField(forms.CharField):
    """Numbers pasted from a row or a column."""

    widget = forms.Textarea({"rows": 2})

    def clean(self, value: Any) -> list[float]:
        pasted = without_row_labels(super().clean(value))
        texts = []
        for entry in split_series(pasted):
            text = entry.removesuffix("%").strip()
            if text:
                texts.append(text)
        mark = decimal_mark(texts)
        preferences = PREFERENCES.get()
        try:
            return [float(preferences.read(text, mark)) for text in texts]
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return " ".join(plain(number) for number in value)
        return value


class ChoicesForm(forms.Form):
    """The approach, period and precision of a top-down estimate."""

    approach = forms.ChoiceField(label=_("Approach"), choices=list(APPROACHES.items()), help_text=DIFFERENCE)
    since = _date_field(_("Results since"), _("Empty for the whole record."))
    source = forms.ChoiceField(
        label=_("Precision from"), required=False, help_text=_("Unless recoveries or an RSD are entered below.")
    )
    recoveries_percent = SeriesField(
        label=_("QC recoveries, %"), required=False, help_text=_("Paste a row or a column, from many different days.")
    )
    rsd_percent = NumberField(label=_("or their RSD, %"), required=False)

    def __init__(self, data: Any, evidence: TopDownEvidence) -> None:
        super().__init__(data, initial=evidence.last_choices)
        if evidence.sources:
            choices = []
            for source in evidence.sources:
                label = f"RSD {sig(source.rsd_percent)} % · {source.name}"
                choices.append((source.key, label))
            self.fields["source"].choices = choices  # type: ignore[attr-defined]
        else:
            del self.fields["source"]

    @property
    def chosen(self) -> dict[str, Any]:
        """The cleaned data as fields of `Choices`. Recoveries or an RSD take the place of the saved source."""
        chosen = dict(self.cleaned_data)
        chosen.setdefault("source", "")
        if chosen["recoveries_percent"]:
            chosen["source"] = ""
        else:
            chosen["recoveries_percent"] = None
        if chosen["rsd_percent"] is not None:
            chosen["source"] = ""
            chosen["rsd_percent"] = float(chosen["rsd_percent"])
        return chosen
