"""Budgets for tests to build on."""

from budgets.editor import services
from budgets.editor.workflow import BUDGETS
from budgets.models import Budget


def standard(symbol, value, u, unit="", **component):
    return {"symbol": symbol, "value": value, "unit": unit, "components": [{"kind": "standard", "u": u} | component]}


def drafted(account, document, title="Budget", **fields):
    return services.create_budget(account("analyst"), Budget(title=title, document=document, **fields))


def approved(account, budget):
    return BUDGETS.approve(account("qa"), BUDGETS.submit(account("analyst"), budget))


def revised(account, budget, **changes):
    draft = BUDGETS.revise(account("analyst"), budget)
    for name, value in changes.items():
        setattr(draft, name, value)
    return services.edit_budget(account("analyst"), draft)
