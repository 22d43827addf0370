"""What a reviewer wants to know: what changed since the last approved revision, and what that did to U."""

from typing import Any, NamedTuple

from budgets.models import Budget, Kind
from budgets.references.evaluation import Evaluation
from budgets.references.kinds import APPROACHES
from labunc.audit.changes import Change, differences, state_of
from labunc.web.schema_forms import in_words

_ENTERED = ("title", "measurand", "method", "analyte", "level_low", "level_high", "scaling")


class Comparison(NamedTuple):
    previous: Budget
    changes: list[Change]
    result: dict[str, Any] | None


def since_last_approved(budget: Budget, evaluation: Evaluation) -> Comparison | None:
    """Documents are compared with their references written out, so a new certificate shows as a change."""
    previous = budget.last_approved_before()
    if previous is None:
        return None
    before = _described(previous, previous.frozen["document"], previous.frozen["result"])
    after = _described(budget, evaluation.document or budget.document, evaluation.result)
    return Comparison(previous, list(differences(before, after)), evaluation.result)


def _described(budget: Budget, document: dict[str, Any], result: dict[str, Any] | None) -> dict[str, Any]:
    labels = [str(Budget._meta.get_field(name).verbose_name) for name in _ENTERED]  # type: ignore[union-attr]
    state = state_of(budget)
    described: dict[str, Any] = {label: state[label] for label in labels} | in_words(
        APPROACHES[budget.kind].draft_for(document), document
    )
    if budget.kind == Kind.RECOVERIES and result:
        described["U, %"] = {line["analyte"]: round(line["U_percent"], 1) for line in result["analytes"]}
    return described


def change_in_percent(before: dict[str, Any] | None, after: dict[str, Any] | None) -> float | None:
    """By how much U grew, where one figure says it."""
    if not before or not after:
        return None
    is_absolute = before.get("U") and "U" in after and before["unit"] == after["unit"]
    old, new = (result.get("U" if is_absolute else "U_percent") for result in (before, after))
    return 100 * (new / old - 1) if old and new is not None else None
