"""From a draft's document to its result."""

from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.utils import timezone

from budgets.calc.budget.document import BudgetInput
from budgets.calc.budget.plausible import check_plausible
from budgets.models import Budget, Kind
from budgets.references.base import Basis, Expansion, Place
from budgets.references.draft import DraftBudget
from budgets.references.kinds import APPROACHES
from budgets.references.parents import expand_parent, revision_in_force
from budgets.references.resolver import Resolver, lapse
from budgets.references.studies import FromStudy, figures_of
from labunc.calc.refusal import Fault, Refusal, quoted
from labunc.calc.validation import validate

MAX_DEPTH = 12  # of drafts within drafts


@dataclass
class Evaluation:
    """`document` is self-contained: it is what a submission freezes, and what Monte Carlo is given."""

    document: dict[str, Any] | None = None
    result: dict[str, Any] | None = None
    faults: list[Fault] = field(default_factory=list)
    # The records relied on; None where the document is too incomplete to tell.
    bases: list[Basis] | None = None
    # The series of every budget that went into this one, however indirectly.
    upstream: set[str] = field(default_factory=set)

    def require_result(self) -> "Evaluation":
        if self.faults:
            raise Refusal.of(self.faults)
        return self


def evaluate(budget: Budget) -> Evaluation:
    """A draft as it stands today; any other revision as it was submitted."""
    return _Chain().evaluate(budget)


def evaluate_afresh(budget: Budget) -> Evaluation:
    """Any revision, with the equipment, studies and other budgets of today."""
    return _Chain().afresh(budget)


class _Chain:
    """One evaluation, with those of the budgets that it takes inputs from."""

    def __init__(self) -> None:
        self.path: list[Budget] = []
        self.done: dict[UUID, Evaluation] = {}

    def evaluate(self, budget: Budget) -> Evaluation:
        if frozen := budget.snapshot:
            return Evaluation(frozen["document"], frozen["result"], upstream=set(frozen["upstream"]))
        return self.afresh(budget)

    def afresh(self, budget: Budget) -> Evaluation:
        found = Evaluation()
        self.path.append(budget)
        try:
            self._calculate(budget, found)
        except Refusal as refusal:  # with a document, Monte Carlo may still manage what first order cannot
            found.faults = refusal.faults
        self.path.pop()
        return found

    def _calculate(self, budget: Budget, found: Evaluation) -> None:
        approach = APPROACHES[budget.kind]
        given, document = validate(approach.draft_for(budget.document), budget.document), budget.document
        resolver = Resolver(lambda pk, place: self._parent(pk, place, found), budget.series.hex[:8])
        if isinstance(given, DraftBudget):
            document = resolver.resolve(given, document)
        elif isinstance(given, FromStudy):
            study = given.find(budget.kind)
            document, resolver.bases = figures_of(study), [Basis(study)]
        if document is not budget.document:
            given = validate(approach.given, document)
        found.document, found.bases = document, list({basis.record: basis for basis in resolver.bases}.values())
        answer = approach.calculation.run(given)
        if isinstance(given, BudgetInput):
            check_plausible(given.inputs, [line.value for line in answer.inputs])
        answer.warnings += resolver.notices
        answer.warnings += filter(None, (lapse(basis, timezone.localdate()) for basis in found.bases))
        found.result = answer.model_dump(mode="json")

    def _parent(self, pk: int, place: Place, child: Evaluation) -> Expansion:
        parent = revision_in_force(pk)
        title, within = quoted(parent.title), {str(budget.series) for budget in self.path}
        cycle = f"A budget cannot depend on itself, as this one would through {title}."
        if str(parent.series) in within:
            raise Refusal("", cycle)
        if parent.kind != Kind.MODEL:
            raise Refusal("", f"{title} has no equation, so it gives no value.")
        if len(self.path) > MAX_DEPTH:
            raise Refusal("", f"Drafts can be nested {MAX_DEPTH} deep at most.")
        if not parent.is_intact:
            raise Refusal("", f"{title} no longer matches its fingerprint.")
        if parent.series not in self.done:
            self.done[parent.series] = self.evaluate(parent)
        found = self.done[parent.series]
        if found.document is None or found.result is None:
            raise Refusal("", f"{title} has no result. {found.faults[0].message}"[:500])
        if found.upstream & within:
            raise Refusal("", cycle)
        child.upstream |= found.upstream | {str(parent.series)}
        expansion = expand_parent(parent, found.document, found.result, place)
        expansion.bases += found.bases or []  # a draft is never flagged itself, so what it rests on is watched here
        return expansion
