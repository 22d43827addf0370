"""The filters of the list of studies, on the page and in the API."""

from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from budgets.studies.models import study_calculations
from labunc.records.filters import NameFilter, RetirableFilter
from labunc.web.filters import SearchFilter

SEARCHED = ("title", "analyte", "method__code", "method__title")


class StudyFilter(RetirableFilter):
    """Filters studies by words, kind and method."""

    q = SearchFilter(*SEARCHED)
    calculation = ChoiceFilter(choices=study_calculations, label=_("Kind"), empty_label=_("Any"))
    method = NameFilter("method__code_key", max_length=50, widget=forms.HiddenInput, help_text="Its code.")
