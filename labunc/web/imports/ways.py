"""The question that every import into existing rows asks: add or replace, and what would go."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.translation import gettext as _

from labunc.records.documents import fingerprint

LISTED = 200

Facts = Mapping[str, str]  # what a row holds, by label; empty where it holds nothing


class Loss(NamedTuple):
    """Something that an import would remove or overwrite."""

    what: str
    now: str
    afterwards: str = ""  # empty where it goes altogether


class Way(NamedTuple):
    """One way in which a table can join what is there."""

    name: str
    label: str
    apply: Callable[[], Any]  # does it
    summary: Sequence[str] = ()  # sentences on what it will do
    losses: Sequence[Loss] = ()
    caution: str = ""
    obstacle: str = ""  # why it is not possible here

    @property
    def listed_losses(self) -> Sequence[Loss]:
        """The losses that the page has room to list."""
        return self.losses[:LISTED]

    @property
    def unlisted_losses(self) -> int:
        """How many more losses there are than the page lists."""
        return len(self.losses[LISTED:])


def losses_between(before: Mapping[str, Facts], after: Mapping[str, Facts], gone: str = "") -> list[Loss]:
    """Return what is lost when rows, by their names, change from `before` to `after`.

    `gone` says what becomes of a row that goes altogether.
    """
    losses = []
    for name, old in before.items():
        new = after.get(name)
        if new is None:
            losses.append(Loss(name, _listed(old, old), gone))
            continue
        changed = []
        for label, text in old.items():
            if text and text != new.get(label):
                changed.append(label)
        if changed:
            losses.append(Loss(name, _listed(old, changed), _listed(new, changed, _("none"))))
    return losses


def _listed(facts: Facts, labels: Iterable[str], blank: str = "") -> str:
    """Return these facts as one text. An empty one is written as `blank`, or left out."""
    parts = []
    for label in labels:
        text = facts.get(label) or blank
        if text:
            parts.append(f"{label}: {text}")
    return " · ".join(parts)


def add_or_replace(add: Way, replace: Way) -> list[Way]:
    """Return both ways for rows that have names, or only `add` where nothing could go and so both are the same."""
    if add.losses or (replace.losses and not replace.obstacle):
        return [add, replace]
    return [add]


class WayChoice:
    """The user's choice among the ways. Include web/imports/ways.html with this as `choice`.

    None is chosen beforehand. A choice holds only while the ways would do what the user was shown.
    """

    def __init__(self, request: HttpRequest, ways: Sequence[Way], confirming: bool) -> None:
        self.ways = ways
        self.is_asked = len(ways) > 1 or bool(ways[0].losses)
        shown = [(way.name, list(way.summary), list(way.losses)) for way in ways]
        self.token = fingerprint(shown)
        self.chosen: Way | None = None
        name = request.POST.get("table-way")
        was_seen = request.POST.get("table-ways_seen") == self.token
        if not self.is_asked:
            self.chosen = ways[0]
        elif was_seen:
            for way in ways:
                if way.name == name and not way.obstacle:
                    self.chosen = way
                    break
        self.has_changed = self.is_asked and bool(name) and not was_seen
        self.is_missing = confirming and self.chosen is None
