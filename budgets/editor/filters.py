"""The filters of the list of budgets, for the page and the API alike."""

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter, FilterSet, UUIDFilter

from budgets.models import Budget, Kind, Reliance
from labunc.api.ids import ID
from labunc.records.filters import NameFilter
from labunc.review.filters import StatusFilter
from labunc.web.filters import SearchFilter

SEARCHED = ("title", "author__name", "author__username", "result__symbol", "method__code", "analyte", "measurand")


class RecordFilter(CharFilter):  # type: ignore[misc]
    """Keeps the budgets that depend on one record, which is written as "instrument:3"."""

    field_class = forms.RegexField

    def filter(self, budgets: QuerySet[Budget], text: str) -> QuerySet[Budget]:
        if not text:
            return budgets
        model, _, pk = text.partition(":")
        dependencies = Reliance.objects.filter(record_type__model=model, record_id=pk)
        return budgets.filter(pk__in=dependencies.values("budget"))


class BudgetFilter(FilterSet):  # type: ignore[misc]
    q = SearchFilter(*SEARCHED)
    status = StatusFilter()
    kind = ChoiceFilter(choices=Kind.choices, label=_("Kind"), empty_label=_("Any"))
    series = UUIDFilter(widget=forms.HiddenInput)
    method = NameFilter("method__code_key", max_length=50, widget=forms.HiddenInput, help_text="Its code.")
    relies_on = RecordFilter(
        regex=rf"^[a-z]{{1,40}}:{ID}$",
        widget=forms.HiddenInput,
        help_text="The type and id of a record, such as instrument:3, referencematerial:1, study:7 or budget:12.",
    )
