"""An input that is the result of another budget.

The parent is taken to first order, as one component for each of its independent sources. Each carries a
`shared` label that is the same wherever that source turns up, so two inputs with a common source stay
correlated (JCGM 100 F.1.2.3).
"""

from collections import Counter
from collections.abc import Iterator
from math import sqrt
from typing import Any

import numpy as np

from budgets.calc.budget.covariance import Term
from budgets.calc.budget.document import BudgetInput
from budgets.calc.budget.estimates import Effect
from budgets.calc.budget.model import Model, build_model
from budgets.calc.budget.propagation import usable_sensitivities
from budgets.models import Budget
from budgets.references.base import Basis, Expansion, Place
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.schema import Notice
from labunc.calc.units import UnitError, factor_between
from labunc.calc.validation import validate
from labunc.review.models import OPEN, Status

# A source keeps its shape for Monte Carlo where a half-width can say it.
HALF_WIDTH_PER_U = {"rectangular": sqrt(3), "triangular": sqrt(6), "u-shaped": sqrt(2)}


def revision_in_force(pk: int) -> Budget:
    """Of the budget that has a revision with this id: the approved one, or else the one under way."""
    revisions = Budget.objects.filter(series__in=Budget.objects.filter(pk=pk).values("series"))
    ranked = sorted(
        revisions, key=lambda found: (found.status == Status.APPROVED, found.status in OPEN, found.revision)
    )
    if not ranked:
        raise Refusal("", f"There is no budget with the id {pk}.")
    if ranked[-1].status not in (Status.APPROVED, *OPEN):
        raise Refusal("", f"{quoted(ranked[-1].title)} has been retired. Choose another budget.")
    return ranked[-1]


def expand_parent(parent: Budget, document: dict[str, Any], result: dict[str, Any], place: Place) -> Expansion:
    try:
        factor = float(factor_between(result["unit"], place.unit)) if place.unit else 1.0
    except UnitError as error:
        raise Refusal("", f"{quoted(parent.title)} does not fit the input's unit. {error}") from None
    with np.errstate(all="ignore"):
        model = build_model(validate(BudgetInput, document))
        terms = model.covariance.terms(usable_sensitivities(model, model.sensitivities(model.program.measurand.slot)))
    return Expansion(
        components=list(_components(parent, model, terms, factor)),
        bases=[Basis(parent)],
        notices=list(_notices(parent, result, terms)),
        value=result["value"] * factor,
        unit=result["unit"],
    )


def _components(parent: Budget, model: Model, terms: list[Term], factor: float) -> Iterator[dict[str, Any]]:
    seen: Counter[str] = Counter()
    for term in terms:
        effects = [pair for source in term.sources for pair in source.effects]
        symbols = ", ".join(dict.fromkeys(model.estimates[index].symbol for index, _ in effects))[:60]
        is_single, first = len(term.sources) == 1, effects[0][1]
        name = f"{symbols}: {first.name[:90] if is_single else 'correlated inputs'}"
        seen[name] += 1
        repeat = f" {seen[name]}" if seen[name] > 1 else ""
        if term.contribution:
            yield _figure(abs(term.contribution) * factor, first if len(effects) == 1 else None) | {
                "name": name,
                "source": f"{parent}{f'; {first.source}' if is_single and first.source else ''}"[:5000],
                "dof": term.dof,
                "shared": (is_single and first.shared) or f"{name}{repeat} (budget {parent.series.hex[:8]})",
                "opposite": term.contribution < 0,
            }


def _figure(u: float, effect: Effect | None) -> dict[str, Any]:
    if effect and effect.times == 1 and effect.shape in HALF_WIDTH_PER_U:
        return {"kind": effect.shape, "half_width": u * HALF_WIDTH_PER_U[effect.shape]}
    return {"kind": "standard", "u": u}


def _notices(parent: Budget, result: dict[str, Any], terms: list[Term]) -> Iterator[Notice]:
    title = quoted(parent.title)
    if parent.status != Status.APPROVED:
        yield Notice(code="unapproved-source", message=f"{title} has not been approved.")
        for warning in result["warnings"]:  # nobody has yet vouched for its number
            if warning["code"] in ("bare-number", "double-conversion"):
                yield Notice(code=warning["code"], message=f"In {title}: {warning['message']}")
    if any(warning["code"] == "nonlinear" for warning in result["warnings"]):
        yield Notice(code="nonlinear", message=f"{title} is taken to first order, which is in doubt for it.")
    grouped = (source for term in terms if len(term.sources) > 1 for source in term.sources)
    if hidden := sorted({effect.shared for source in grouped for _, effect in source.effects if effect.shared}):
        fact = f"In {title}, {quoted(hidden[0])} acts on inputs that also have a stated correlation"
        yield Notice(code="hidden-shared-effect", message=f"{fact}, so it is not shared with this budget.")
