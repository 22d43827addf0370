"""Which frozen budgets no longer rest on what they relied on, and what their U would be today.

Nothing is pushed when a record changes. A budget remembers the version of each record that it used, and is
calculated afresh when one of them differs, so no route to a change can be missed.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from django.core.cache import cache
from django.utils import timezone

from budgets.models import Budget, Reliance
from budgets.references.base import Basis
from budgets.references.evaluation import evaluate_afresh
from budgets.references.resolver import lapse
from labunc.records.documents import fingerprint
from labunc.records.models import Record
from labunc.review.models import Status

REMEMBERED_SECONDS = 600
WATCHED = (Status.SUBMITTED, Status.APPROVED)


class Impact(NamedTuple):
    budget: Budget
    reasons: list[str]
    # With today's records; None where they give no result.
    result: dict[str, Any] | None
    # A parent is out of date, and `result` still has its old figures.
    awaits_parent: bool = False


def impact_on(budget: Budget) -> Impact | None:
    if budget.status not in WATCHED:
        return None
    return _Survey(remember=False).impact(budget)


def out_of_date(budgets: Iterable[Budget] | None = None) -> list[Impact]:
    """Of these approved budgets, or of them all."""
    if budgets is None:
        budgets = Budget.objects.filter(status=Status.APPROVED).defer("document", "snapshot", "audited_state")
    survey, budgets = _Survey(remember=True), list(budgets)
    survey.load(budgets)
    return [impact for budget in budgets if (impact := survey.impact(budget))]


class _Survey:
    def __init__(self, remember: bool) -> None:
        self.remember, self.today = remember, timezone.localdate()
        self.reliances: dict[int, list[Reliance]] = {}
        self.found: dict[int, Impact | None] = {}

    def load(self, budgets: list[Budget]) -> None:
        by_budget = defaultdict(list)
        for reliance in Reliance.objects.filter(budget__in=budgets).prefetch_related("record").order_by("pk"):
            by_budget[reliance.budget_id].append(reliance)
        self.reliances |= {budget.pk: by_budget[budget.pk] for budget in budgets}

    def impact(self, budget: Budget) -> Impact | None:
        if budget.pk not in self.found:
            if budget.pk not in self.reliances:
                self.load([budget])
            self.found[budget.pk] = None  # while it is being looked into
            self.found[budget.pk] = self._impact(budget, self.reliances[budget.pk])
        return self.found[budget.pk]

    def _impact(self, budget: Budget, reliances: list[Reliance]) -> Impact | None:
        reasons, result = [], budget.result
        if suspects := [reliance for reliance in reliances if _is_suspect(reliance, self.today)]:
            state = [budget.fingerprint, str(self.today), *(str(suspect.source.updated_at) for suspect in suspects)]
            key = f"impact-{budget.pk}-{fingerprint(state)}"
            found = cache.get(key) if self.remember else None
            if found is None:
                found = _recalculated(budget, suspects, self.today)
                cache.set(key, found, REMEMBERED_SECONDS)
            reasons, result = found
        parents = [reliance.record for reliance in reliances if isinstance(reliance.record, Budget)]
        behind = [parent for parent in parents if parent.status in WATCHED and self.impact(parent)]
        reasons += [f"{parent} is itself out of date; revise that first." for parent in behind]
        return Impact(budget, reasons, result, bool(behind)) if reasons else None


def _is_suspect(reliance: Reliance, today: date) -> bool:
    """A parent that is not approved follows its own equipment, without a new version."""
    record = reliance.source
    is_fluid = isinstance(record, Budget) and record.status != Status.APPROVED
    return is_fluid or record.version != reliance.version or (reliance.due is not None and reliance.due < today)


def _recalculated(budget: Budget, suspects: list[Reliance], today: date) -> tuple[list[str], dict[str, Any] | None]:
    """A change that touches neither a figure nor its source, such as a corrected note, flags nothing."""
    now = evaluate_afresh(budget)
    bases = now.bases or [Basis(suspect.source, suspect.due) for suspect in suspects]
    reasons = [notice.message for basis in bases if (notice := lapse(basis, today))]
    if now.result is None:
        reasons.append(f"It can no longer be calculated. {now.faults[0].message}")
    elif fingerprint(now.document) != fingerprint(budget.frozen["document"]):
        changed = [suspect for suspect in suspects if suspect.source.version != suspect.version] or suspects
        reasons += [_what_happened(suspect.source) for suspect in changed]
    return reasons, now.result


def _what_happened(record: Record) -> str:
    if isinstance(record, Budget) and record.status == Status.SUPERSEDED:
        return f"{record} has been superseded."
    return f"{record} has changed."
