"""The status filter for lists of reviewed records."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from labunc.review.models import CURRENT, Status


class StatusFilter(ChoiceFilter):  # type: ignore[misc]
    """Filters by status, with the further choice `current`.

    That leaves out what is superseded or retired, and is what pages ask for unless told otherwise.
    """

    def __init__(self) -> None:
        super().__init__(label=_("Status"), choices=[("current", _("Current")), *Status.choices], empty_label=_("Any"))

    def filter(self, records: QuerySet[Any], status: str) -> QuerySet[Any]:
        if not status:
            return records
        statuses = CURRENT if status == "current" else [status]
        return records.filter(status__in=statuses)
