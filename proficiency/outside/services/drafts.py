"""Drafting the top-down budget."""

from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from budgets.editor.services import create_budget, edit_budget
from budgets.editor.workflow import BUDGETS
from budgets.models import Budget, Kind
from budgets.register.models import Method
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.errors import Conflict
from labunc.records.services import locked, require_in_use
from labunc.review.models import Status
from proficiency.outside.models import Drafting
from proficiency.outside.top_down_evidence import TopDownEvidence


class Drafted(NamedTuple):
    """The budget that was drafted, and whether it was started just now."""

    budget: Budget
    is_new: bool  # as a budget or as a revision


@transaction.atomic
def draft_budget(actor: Account, method: Method, analyte: str, chosen: dict[str, Any]) -> Drafted:
    """Draft the top-down budget of a method and analyte from its outside results.

    There is one such budget for a scope: its open draft is updated, and an approved one gets its next revision.
    """
    require(actor, Right.DRAFT)
    require_in_use(locked(method))  # the lock keeps a double click from starting two
    evidence = TopDownEvidence(method, analyte)
    estimate = evidence.estimate(chosen)
    before = evidence.budget

    if before is None:
        scope = f"{method.code} {evidence.analyte}".strip()
        budget = Budget(
            title=_("%s, from outside schemes") % scope[:160],
            kind=Kind.TOP_DOWN,
            method=method,
            analyte=evidence.analyte,
            document=estimate.document,
        )
        create_budget(actor, budget, complete=True, reason=estimate.summary)
    elif before.status == Status.SUBMITTED:
        raise Conflict(_("%s awaits review. Have it approved or returned, or withdraw it, first.") % before)
    elif not before.is_draft and before.document == estimate.document:
        raise Conflict(_("%s is approved with these very figures, so there is nothing to revise.") % before)
    else:
        budget = before
        if not before.is_draft:
            budget = BUDGETS.revise(actor, before, estimate.summary)
        budget.document = estimate.document
        edit_budget(actor, budget, complete=True, reason=estimate.summary)

    choices = estimate.choices.model_dump(mode="json")
    Drafting.objects.create(budget=budget, choices=choices, summary=estimate.summary)
    return Drafted(budget, is_new=budget is not before)
