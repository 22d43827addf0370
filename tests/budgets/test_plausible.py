"""The plausible range of an input."""

import json

import pytest

from budgets.calc.budget.document import BudgetInput
from budgets.calc.budget.propagation import budget as calculate
from budgets.editor import exchange
from budgets.references.evaluation import evaluate
from tests.support.budgets import approved, drafted, standard
from tests.support.forms import form_data


def weighing(**mass):
    inputs = [standard("m", 2, 0.1, "mg"), standard("M", 0.5, 0.001, "g") | mass]
    return {"equations": ["w = m / M"], "unit": "mg/g", "inputs": inputs}


def test_a_range_is_frozen_and_exported_and_changes_no_figure(account):
    budget = approved(account, drafted(account, weighing(plausible=[0.3, 0.8])))
    copy = exchange.imported(json.loads(exchange.exported(budget)))
    assert budget.snapshot["document"] == copy.document == weighing(plausible=[0.3, 0.8])
    assert budget.result == drafted(account, weighing()).result


def test_an_input_from_another_budget_keeps_its_own_range(account):
    parent = drafted(account, weighing(plausible=[0.3, 0.8]))
    child = drafted(
        account, {"equations": ["y = x"], "inputs": [{"symbol": "x", "budget": parent.pk, "plausible": [1, 9]}]}
    )
    assert evaluate(child).document["inputs"][0]["plausible"] == [1, 9]


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        ([0.8, 0.3], "must end above its start"),
        ([0.5, 0.5], "must end above its start"),
        ([0.3], "Give two numbers"),
        ([300, 800], "own value of M, which is 0.5 g"),
    ],
)
def test_a_range_that_cannot_be_meant_is_refused(account, ends, words):
    (fault,) = evaluate(drafted(account, weighing(plausible=ends))).faults
    assert fault.path == "inputs.1.plausible"
    assert words in fault.message


def test_a_days_value_outside_the_range_is_still_calculated():
    assert calculate(BudgetInput(**weighing(value=5, plausible=[0.3, 0.8]))).value == pytest.approx(0.4)


def test_the_editor_keeps_a_range_and_half_of_one(pages, account):
    client, draft = pages("analyst"), drafted(account, weighing(plausible=[0.3, 0.8]))
    for typed, stored in [(["0,25", "1"], [0.25, 1]), (["0.3", ""], [0.3, ""])]:
        data = form_data(client.get(draft.get_absolute_url()), "editor")
        client.post(f"{draft.get_absolute_url()}save/", data | {"inputs.1.plausible": typed})
        draft.refresh_from_db()
        assert draft.document["inputs"][1]["plausible"] == stored
