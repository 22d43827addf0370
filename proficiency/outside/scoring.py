"""Scores of outside results, and whether the approved uncertainty explains them.

Neither is stored, since both follow whichever budgets are approved today.
"""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from budgets.applying.uncertainty import MethodUncertainty, NoUncertainty, Uncertainty
from budgets.models import Budget
from budgets.register.models import Method
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.records.names import name_key
from proficiency.calc.record import OwnEntry, OwnScores, UncertaintyCheck, check_uncertainty, score_entry
from proficiency.outside.models import OutsideResult


class Scored(NamedTuple):
    record: OutsideResult
    scores: OwnScores
    U: float | None = None
    k: float | None = None
    budget: Budget | None = None  # where U is the approved one
    why_no_zeta: str = ""

    @property
    def U_source(self) -> str | None:
        return None if self.U is None else "approved" if self.budget else "own"


class Checked(NamedTuple):
    budget: Budget
    check: UncertaintyCheck


def in_use(method: Method, analyte: str = "") -> QuerySet[OutsideResult]:
    """Oldest first."""
    results = method.outside_results.filter(retired=False)
    return results.filter(analyte_key=name_key(analyte)) if analyte else results


def analytes_of(method: Method) -> list[str]:
    """Each in the spelling of its latest result."""
    names = dict(in_use(method).values_list("analyte_key", "analyte"))
    return [names[key] for key in sorted(names)]


class Scorer:
    """Reads each method's approved budgets once. Keep it for a whole page."""

    def __init__(self) -> None:
        self._known: dict[int, MethodUncertainty] = {}

    def __call__(self, record: OutsideResult) -> Scored:
        entry = record.entry()
        scores = score_entry(entry)
        if scores.u_assigned is None:
            why = _("The uncertainty of the assigned value is not known.")
            return Scored(record, scores, entry.U, entry.U and entry.k, why_no_zeta=why)
        if entry.U is not None:
            return Scored(record, scores, entry.U, entry.k)
        try:
            approved = self._approved(record, record.result)
            scores = score_entry(record.entry(U=approved.U, k=approved.k))
        except NoUncertainty:
            return Scored(record, scores, why_no_zeta=_("No U was reported, and none is approved."))
        except (Refusal, Conflict) as error:
            cause = error.faults[0].message if isinstance(error, Refusal) else str(error)
            return Scored(record, scores, why_no_zeta=_("The approved U cannot be used. %s") % cause)
        return Scored(record, scores, approved.U, approved.k, approved.budget)

    def checks(self, records: Iterable[OutsideResult]) -> list[Checked]:
        """Each approved budget against the results that it applies to, whatever U was reported with them."""
        entries: dict[Budget, list[OwnEntry]] = defaultdict(list)
        for record in records:
            with suppress(Refusal, Conflict):  # no approved U applies at this level
                approved = self._approved(record, record.assigned)
                entries[approved.budget].append(record.entry(U=approved.U, k=approved.k))
        found = [Checked(budget, check) for budget, own in entries.items() if (check := check_uncertainty(own))]
        return sorted(found, key=lambda checked: not checked.check.too_small)

    def _approved(self, record: OutsideResult, level: Decimal) -> Uncertainty:
        if record.method_id not in self._known:
            self._known[record.method_id] = MethodUncertainty(record.method)
        return self._known[record.method_id].at(record.analyte, level, record.unit)
