from datetime import date, datetime, time
from functools import reduce
from operator import or_
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, DateFilter

MAX_WORDS = 10


def matching(records: QuerySet[Any], text: str, *fields: str) -> QuerySet[Any]:
    """The records in which every word of the text is found, in any of the fields."""
    for word in text.replace("\0", " ").split()[:MAX_WORDS]:
        # SQLite folds the case of ASCII letters only, so other scripts are tried in their usual forms.
        forms_of = {word} if word.isascii() else {word, word.lower(), word.capitalize(), word.upper()}
        records = records.filter(reduce(or_, (Q(**{f"{f}__icontains": form}) for f in fields for form in forms_of)))
    return records


def day_filter(label: object, method: str) -> DateFilter:
    plausible = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 1, 1))]
    return DateFilter(label=label, method=method, validators=plausible, widget=forms.DateInput({"type": "date"}))


def start_of(day: date) -> datetime:
    """In the laboratory's time zone."""
    return timezone.make_aware(datetime.combine(day, time.min))


class SearchFilter(CharFilter):  # type: ignore[misc]
    def __init__(self, *fields: str) -> None:
        super().__init__(label=_("Search"), max_length=200, widget=forms.SearchInput)
        self.searched = fields

    def filter(self, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        return matching(records, text or "", *self.searched)
