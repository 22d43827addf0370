from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import CharFilter, ChoiceFilter, FilterSet

from labunc.records.names import name_key


class RetirableFilter(FilterSet):  # type: ignore[misc]
    status = ChoiceFilter(
        label=_("Status"),
        choices=[("in-use", _("In use")), ("retired", _("Retired"))],
        empty_label=_("Any"),
        method=lambda records, _name, status: records.filter(retired=status == "retired"),
    )


class NameFilter(CharFilter):  # type: ignore[misc]
    """On a column of keys, so that letter case and spacing do not matter."""

    def filter(self, records: QuerySet[Any], name: str) -> Any:
        return super().filter(records, name_key(name or ""))
