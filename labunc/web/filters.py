"""Text search and date filters that lists share."""

from datetime import date, datetime, time
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, DateFilter

MAX_WORDS = 10


def matching(records: QuerySet[Any], text: str, *fields: str) -> QuerySet[Any]:
    """Return the records that hold every word of the text, each in any of the fields."""
    words = text.replace("\0", " ").split()
    for word in words[:MAX_WORDS]:
        in_any_field = Q()
        for field in fields:
            for spelling in _spellings(word):
                in_any_field |= Q(**{f"{field}__icontains": spelling})
        records = records.filter(in_any_field)
    return records


def _spellings(word: str) -> set[str]:
    # SQLite folds the case of ASCII letters only, so other scripts are tried in their usual forms.
    if word.isascii():
        return {word}
    return {word, word.lower(), word.capitalize(), word.upper()}


def day_filter(label: object, method: str) -> DateFilter:
    """Return a filter with a date picker, which passes a plausible day to the filter set's `method`."""
    plausible = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 1, 1))]
    return DateFilter(label=label, method=method, validators=plausible, widget=forms.DateInput({"type": "date"}))


def start_of(day: date) -> datetime:
    """Return the moment at which this day begins, in the laboratory's time zone."""
    return timezone.make_aware(datetime.combine(day, time.min))


class SearchFilter(CharFilter):  # type: ignore[misc]
    """A search box that looks for each word in these fields."""

    def __init__(self, *fields: str) -> None:
        super().__init__(label=_("Search"), max_length=200, widget=forms.SearchInput)
        self.searched = fields

    def filter(self, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        return matching(records, text or "", *self.searched)
