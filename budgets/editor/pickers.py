"""The budgets that an input can be taken from."""

from typing import Any

from django.db.models import Q

from budgets.models import Budget, Kind
from labunc.review.models import CURRENT, Status
from labunc.web.templatetags.figures import worded


def budget_choices(chosen: Any) -> list[tuple[str, Any, str]]:
    """One entry for each budget. Whichever revision was chosen stands for its series."""
    wanted = Q(status__in=CURRENT, kind=Kind.MODEL, result__isnull=False) | Q(
        pk=chosen if type(chosen) is int else None
    )
    rows = Budget.objects.filter(wanted).order_by("title", "revision")
    listed: dict[object, tuple[str, Any, str]] = {}
    for pk, series, title, status, statement in rows.values_list(
        "pk", "series", "title", "status", "result__statement"
    ):
        text = f"{title} · {worded(statement or '–')}"
        entry = ("Approved" if status == Status.APPROVED else "Not approved", pk, text)
        earlier = listed.get(series, entry)
        group, _, label = entry if status == Status.APPROVED or earlier[0] != "Approved" else earlier
        listed[series] = (group, chosen if chosen in (pk, earlier[1]) else pk, label)
    return sorted(listed.values(), key=lambda entry: entry[0])
