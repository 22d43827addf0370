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
        return self.losses[:LISTED]

    @property
    def unlisted_losses(self) -> int:
        return len(self.losses[LISTED:])


def losses_between(before: Mapping[str, Facts], after: Mapping[str, Facts], gone: str = "") -> list[Loss]:
    """What goes when rows, by their names, change from `before` to `after`. `gone` says what becomes of a whole row."""
    losses = []
    for name, old in before.items():
        new = after.get(name)
        if new is None:
            losses.append(Loss(name, _listed(old, old), gone))
        elif changed := [label for label, text in old.items() if text and text != new.get(label)]:
            losses.append(Loss(name, _listed(old, changed), _listed(new, changed, _("none"))))
    return losses


def _listed(facts: Facts, labels: Iterable[str], blank: str = "") -> str:
    texts = ((label, facts.get(label) or blank) for label in labels)
    return " · ".join(f"{label}: {text}" for label, text in texts if text)


def add_or_replace(add: Way, replace: Way) -> list[Way]:
    """Both ways for rows that have names, or only the first where nothing could go and so both are the same."""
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
        self.token = fingerprint([(way.name, list(way.summary), list(way.losses)) for way in ways])
        self.chosen: Way | None = None
        name = request.POST.get("table-way")
        was_seen = request.POST.get("table-ways_seen") == self.token
        if not self.is_asked:
            self.chosen = ways[0]
        elif was_seen:
            self.chosen = next((way for way in ways if way.name == name and not way.obstacle), None)
        self.has_changed = self.is_asked and bool(name) and not was_seen
        self.is_missing = confirming and self.chosen is None
