"""What a report is of: a frozen revision as its snapshot has it, or a draft as it stands."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from budgets.applying.scope import frozen_scope
from budgets.editor.acknowledgement import shown_warnings
from budgets.models import Budget, Kind, Scaling, span_in_words
from budgets.references.evaluation import Evaluation, evaluate
from budgets.references.kinds import APPROACHES
from labunc.calc.validation import validate
from labunc.errors import Conflict
from labunc.web.templatetags.figures import worded


@dataclass(frozen=True)
class Subject:
    title: str
    kind: str
    evaluation: Evaluation
    given: object
    result: dict[str, Any]
    facts: list[tuple[str, str]]  # the measurand, and the results that the budget applies to
    warnings: list[str]  # each with its acknowledgement


def subject_of(budget: Budget) -> Subject:
    evaluation = evaluate(budget)
    if evaluation.result is None:
        first = evaluation.faults[0]
        raise Conflict(_("This draft has no result yet, so there is nothing to report. %(why)s") % {"why": first})
    told = budget.frozen or {
        "title": budget.title,
        "kind": budget.kind,
        "measurand": budget.measurand,
        "scope": frozen_scope(budget),
    }
    facts = [(_("Measurand"), told["measurand"] or _measurand(told["title"], evaluation.result))]
    if told["scope"]:
        facts += _scope(told["scope"], told["kind"])
    given = validate(APPROACHES[told["kind"]].given, evaluation.document)
    warnings = [
        f"{worded(warning.message)} {warning.acknowledgement}".rstrip()
        for warning in shown_warnings(budget, evaluation.result)
    ]
    return Subject(told["title"], told["kind"], evaluation, given, evaluation.result, facts, warnings)


def _measurand(title: str, result: dict[str, Any]) -> str:
    """Where nobody has put it in words."""
    if not result.get("unit"):
        return title
    return _("%(title)s, in %(unit)s") % {"title": title, "unit": result["unit"]}


def _scope(scope: dict[str, Any], kind: str) -> list[tuple[str, str]]:
    low, high = (None if scope[end] is None else Decimal(scope[end]) for end in ("level_low", "level_high"))
    whole = low is None and high is None
    every = _("Those in the table") if kind == Kind.RECOVERIES else _("All those of the method")
    facts = [
        (_("Method"), f"{scope['method']}: {scope['method_title']}"),
        (_("Analyte"), scope["analyte"] or every),
        (
            _("Range of results"),
            _("The method's working range") if whole else worded(span_in_words(low, high, scope["unit"])),
        ),
    ]
    if scope["scaling"]:
        facts.append((_("At other levels"), str(Scaling(scope["scaling"]).label)))
    return facts
