"""The feed of changes: every post, amendment, confirmation and voiding, in the order in which they were stored.

Writers take turns, so the ids of results rise in the order of commits, and so do those of QA's actions. A cursor is the
last id that was seen of each, and nothing can later appear behind it.
"""

import re
from typing import NamedTuple, Self

from compliance.models import QAAction, Result
from compliance.results.services import related
from labunc.calc.refusal import Refusal

_CURSOR = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")


class Cursor(NamedTuple):
    result: int = 0
    action: int = 0

    @classmethod
    def read(cls, text: str) -> Self:
        """Read a cursor. Nothing, or 0, is the beginning."""
        if text in ("", "0"):
            return cls()
        match = _CURSOR.fullmatch(text)
        if match is None:
            raise Refusal("after", "Use the cursor as the last answer gave it, or none to start from the beginning.")
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.result}-{self.action}"


class Change(NamedTuple):
    kind: str  # posted, amended, confirmed or voided
    result: Result  # as it is now, so that a reader who is behind never acts on a verdict that has gone


class Page(NamedTuple):
    changes: list[Change]
    cursor: Cursor
    more: bool


class _Event(NamedTuple):
    """In the order of its first two fields: an action comes after the result that was the newest at the time."""

    place: int
    action: int  # 0 for a post or an amendment
    kind: str
    result: int


def changes_after(cursor: Cursor, size: int) -> Page:
    """Return so many of the changes after a cursor, with the cursor that follows them."""
    events = _events_after(cursor, size + 1)
    taken = events[:size]
    results = related().in_bulk({event.result for event in taken})
    changes = [Change(event.kind, results[event.result]) for event in taken]
    last = Cursor(
        result=max([cursor.result, *(event.place for event in taken)]),
        action=max([cursor.action, *(event.action for event in taken)]),
    )
    return Page(changes, last, more=len(events) > size)


def _events_after(cursor: Cursor, most: int) -> list[_Event]:
    """Results are read first. An action that follows a result which that query did not see waits for the next call."""
    events = []
    newest = cursor.result
    for pk, revision in Result.objects.filter(pk__gt=cursor.result).order_by("pk").values_list("pk", "revision")[:most]:
        events.append(_Event(pk, 0, "posted" if revision == 1 else "amended", pk))
        newest = pk
    actions = QAAction.objects.filter(pk__gt=cursor.action, after_result__lte=newest).exclude(kind=QAAction.Kind.CLOSED)
    events += map(_Event._make, actions.order_by("pk").values_list("after_result", "pk", "kind", "result")[:most])
    return sorted(events)
