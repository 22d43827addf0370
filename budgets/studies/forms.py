"""The forms that save a study and exclude its values."""

from django import forms
from django.utils.translation import gettext_lazy as _

from budgets.studies.models import Study
from labunc.records.forms import RecordForm


class StudyForm(RecordForm[Study]):
    """What a study is saved under. It shares a page with the calculation's own fields, and so has a prefix."""

    prefix = "study"
    needs_reason = True

    class Meta:
        model = Study
        fields = ["title", "method", "analyte", "unit"]


class ExclusionForm(forms.Form):
    """The reason for an exclusion. The values are the check boxes, named `paths`, of the table of data."""

    seen = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    reason = forms.CharField(
        label=_("Reason"),
        max_length=500,
        help_text=_("What went wrong with the measurement. That a value is far out is no reason by itself."),
    )
