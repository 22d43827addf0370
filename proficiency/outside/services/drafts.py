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
from proficiency.outside.top_down_evidence import Loop


class Drafted(NamedTuple):
    budget: Budget
    is_new: bool  # as a budget or as a revision


@transaction.atomic
def draft_budget(actor: Account, method: Method, analyte: str, chosen: dict[str, Any]) -> Drafted:
    """One budget for a scope: its open draft is updated, and an approved one gets its next revision."""
    require(actor, Right.DRAFT)
    require_in_use(locked(method))  # the lock keeps a double click from starting two
    loop = Loop(method, analyte)
    found, before = loop.estimate(chosen), loop.budget
    if before is None:
        title = _("%s, from outside schemes") % f"{method.code} {loop.analyte}".strip()[:160]
        budget = Budget(title=title, kind=Kind.TOP_DOWN, method=method, analyte=loop.analyte, document=found.document)
        create_budget(actor, budget, complete=True, reason=found.summary)
    elif before.status == Status.SUBMITTED:
        raise Conflict(_("%s awaits review. Have it approved or returned, or withdraw it, first.") % before)
    elif not before.is_draft and before.document == found.document:
        raise Conflict(_("%s is approved with these very figures, so there is nothing to revise.") % before)
    else:
        budget = before if before.is_draft else BUDGETS.revise(actor, before, found.summary)
        budget.document = found.document
        edit_budget(actor, budget, complete=True, reason=found.summary)
    Drafting.objects.create(budget=budget, choices=found.choices.model_dump(mode="json"), summary=found.summary)
    return Drafted(budget, budget is not before)
