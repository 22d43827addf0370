"""Filters that the lists of records share."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter, FilterSet

from labunc.records.names import name_key


class RetirableFilter(FilterSet):  # type: ignore[misc]
    """A base for filter sets, with a choice between records in use and retired ones."""

    status = ChoiceFilter(
        label=_("Status"),
        choices=[("in-use", _("In use")), ("retired", _("Retired"))],
        empty_label=_("Any"),
        method=lambda records, _name, status: records.filter(retired=status == "retired"),
    )


class NameFilter(CharFilter):  # type: ignore[misc]
    """Filters on a column that holds `name_key`s, so that letter case and spacing do not matter."""

    def filter(self, records: QuerySet[Any], name: str) -> Any:
        return super().filter(records, name_key(name or ""))
