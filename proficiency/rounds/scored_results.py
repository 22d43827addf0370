"""Reading a round: results beside their scores, as plain tuples, since there may be 200,000 of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from django.db.models import QuerySet

from proficiency.calc.measurand.findings import Diagnostics, Mark, Summary
from proficiency.models import Measurand, Outcome, Participant, Result, Round

_FIELDS = ("pk", "measurand", "participant", "participant__code", "values", "U", "k", "exclusion")
SEVERITY = {"unsatisfactory": 3, "questionable": 2, "satisfactory": 1}


class Line(NamedTuple):
    """A result. From `rating` on, it is a `Mark`, or all None where there is none."""

    pk: int
    measurand: int
    participant: int
    lab: str
    values: list[str]
    U: Decimal | None
    k: Decimal | None
    exclusion: str
    rating: str | None
    value: float | None
    d: float | None
    d_percent: float | None
    z: float | None
    z_prime: float | None
    zeta: float | None
    en: float | None
    levels_met: int | None

    @property
    def severity(self) -> int:
        return SEVERITY.get(self.rating or "", 0)

    def score(self, found: Summary) -> float:
        """What its rating went by: z, z′ or the deviation. Only for a line that was scored."""
        return float(getattr(self, found.rated_by))


@lru_cache(maxsize=10_000)
def code_order(code: str) -> tuple[Any, ...]:
    """L2 comes before L10."""
    return tuple(int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", code))), code


def measurands_of(round: Round) -> QuerySet[Measurand]:
    return round.measurands.filter(retired=False).select_related("item")


def participants_of(round: Round) -> list[Participant]:
    found = round.participants.filter(retired=False).select_related("standing")
    return sorted(found, key=lambda participant: code_order(participant.code))


def lines(results: QuerySet[Result]) -> Iterator[Line]:
    return map(Line._make, results.values_list(*_FIELDS, *(f"score__{name}" for name in Mark._fields)))


def lines_of(measurand: Measurand) -> list[Line]:
    found = lines(measurand.results.filter(participant__retired=False).order_by())
    return sorted(found, key=lambda line: code_order(line.lab))


@dataclass
class Sheet:
    """A measurand, with all that is known of it. Its lines are read when they are first needed."""

    measurand: Measurand

    @cached_property
    def outcome(self) -> Outcome:
        return getattr(self.measurand, "outcome", None) or Outcome()

    @property
    def found(self) -> Summary | None:
        return self.outcome.found

    @property
    def seen(self) -> Diagnostics | None:
        return self.outcome.seen

    @property
    def scoring(self) -> dict[str, Any]:
        return dict(self.measurand.scoring or self.measurand.round.scoring)

    @cached_property
    def lines(self) -> list[Line]:
        return lines_of(self.measurand)

    @cached_property
    def scored(self) -> list[Line]:
        """From the lowest result to the highest."""
        return sorted((line for line in self.lines if line.severity), key=lambda line: line.d or 0)


def sheets_of(round: Round, *, brief: bool = False) -> list[Sheet]:
    """`brief` leaves the diagnostics unread, which are most of the bytes."""
    measurands = measurands_of(round).select_related("outcome")
    return [Sheet(measurand) for measurand in (measurands.defer("outcome__diagnostics") if brief else measurands)]


def partners(sheet: Sheet) -> list[Sheet]:
    """The same quantity in the round's other items, where both have scores."""
    measurand = sheet.measurand
    others = measurands_of(measurand.round).filter(name=measurand.name).exclude(pk=measurand.pk)
    return [other for other in map(Sheet, others.select_related("outcome")) if sheet.found and other.found]


def own_lines(participant: Participant, sheets: list[Sheet]) -> list[tuple[Sheet, Line]]:
    found = {line.measurand: line for line in lines(participant.results.all())}
    return [(sheet, found[sheet.measurand.pk]) for sheet in sheets if sheet.measurand.pk in found]
