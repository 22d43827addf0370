"""The budgets that an input can be taken from."""

from operator import attrgetter
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q

from budgets.models import Budget, Kind
from labunc.review.models import CURRENT, Status
from labunc.web.templatetags.figures import worded

APPROVED = "Approved"
NOT_APPROVED = "Not approved"


class Choice(NamedTuple):
    """An option of the picker."""

    group: str
    value: Any
    label: str


def budget_choices(chosen: Any) -> list[tuple[str, Any, str]]:
    """Return one option for each budget, the approved ones first. The chosen revision stands for its series."""
    chosen_id = None
    if type(chosen) is int:  # a draft may hold anything here
        chosen_id = chosen
    usable = Q(status__in=CURRENT, kind=Kind.MODEL, result__isnull=False)
    revisions = Budget.objects.filter(usable | Q(pk=chosen_id)).order_by("title", "revision")
    rows = revisions.values_list("pk", "series", "title", "status", "result__statement")

    by_series: dict[UUID, Choice] = {}
    for pk, series, title, status, statement in rows:
        group = NOT_APPROVED
        if status == Status.APPROVED:
            group = APPROVED
        choice = Choice(group, pk, f"{title} · {worded(statement or '–')}")
        earlier = by_series.get(series, choice)
        # The approved revision is the one that will be used, so its figures are the ones to show.
        if earlier.group == APPROVED and group != APPROVED:
            choice = earlier._replace(value=pk)
        if chosen in (pk, earlier.value):
            choice = choice._replace(value=chosen)
        by_series[series] = choice
    return sorted(by_series.values(), key=attrgetter("group"))
