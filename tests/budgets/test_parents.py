"""An input that is another budget."""

import copy
from math import hypot, sqrt

import pytest

from budgets.editor import services
from budgets.editor.workflow import BUDGETS
from budgets.examples import examples
from budgets.references.dependencies import users_of
from budgets.references.evaluation import evaluate
from labunc.calc.registry import CALCULATIONS
from tests.support.budgets import approved, drafted, revised, standard


def model(equation, *inputs, **more):
    return {"equations": [equation], "inputs": list(inputs), **more}


def taken(symbol, budget, **more):
    return {"symbol": symbol, "budget": budget.pk, **more}


def codes(budget):
    return [warning["code"] for warning in budget.result["warnings"]]


@pytest.mark.parametrize("approve", [False, True])
@pytest.mark.parametrize("common", ["a budget", "a label"])
def test_a_source_in_common_cancels_in_a_difference(account, common, approve):
    def made(document):
        budget = drafted(account, document)
        return approved(account, budget) if approve else budget

    s = standard("s", 10, 0.4, shared="stock")
    if common == "a budget":
        s = taken("s", made(model("y = x", standard("x", 10, 0.4))))
    a, b = (made(model("y = s + e", s, standard("e", 0, 0.03))) for _ in "ab")
    difference = drafted(account, model("d = A - B", taken("A", a), taken("B", b)))
    assert difference.result["u"] == pytest.approx(0.03 * sqrt(2))
    assert ("unapproved-source" in codes(difference)) != approve
    total = drafted(account, model("d = A + B", taken("A", a), taken("B", b)))
    assert total.result["u"] == pytest.approx(hypot(0.8, 0.03, 0.03))


def test_a_source_that_acts_both_ways_keeps_its_sign(account):
    stock = drafted(account, model("y = x", standard("x", 2, 0.02)))
    inverse = drafted(account, model("y = 1 / s", taken("s", stock)))
    product = drafted(account, model("y = a * b", taken("a", stock), taken("b", inverse)))
    assert product.result["u"] == pytest.approx(0, abs=1e-15)
    simulated = CALCULATIONS["monte-carlo"]({"budget": evaluate(product).document, "trials": 10_000, "seed": 1})
    assert simulated.u < 1e-3


def test_a_copy_is_independent_of_its_original(account):
    first = drafted(account, model("y = x", standard("x", 2, 0.3)))
    second = services.copy_budget(account("analyst"), first)
    difference = drafted(account, model("d = a - b", taken("a", first), taken("b", second)))
    assert difference.result["u"] == pytest.approx(0.3 * sqrt(2))


@pytest.mark.parametrize("name", examples())
def test_a_budget_passes_on_its_value_uncertainty_and_degrees_of_freedom(account, name):
    parent = drafted(account, copy.deepcopy(examples()[name].document))
    units = parent.document.get("units", "convert")
    child = drafted(account, model("y = p", taken("p", parent), units=units, unit=parent.result["unit"]))
    for figure in ("value", "u", "dof"):
        assert child.result[figure] == pytest.approx(parent.result[figure])


def test_the_parents_result_is_converted_to_the_inputs_unit(account, cadmium):
    parent = drafted(account, cadmium)
    child = drafted(account, model("y = c", taken("c", parent, unit="g/L"), unit="g/L"))
    assert (child.result["value"], child.result["u"]) == pytest.approx((1.0026997, parent.result["u"] / 1000))
    [fault] = evaluate(drafted(account, model("y = c", taken("c", parent, unit="mg/kg")))).faults
    assert (fault.path, "does not fit" in fault.message) == ("inputs.0.budget", True)


def test_the_approved_revision_is_used_whichever_was_picked(account):
    first = approved(account, drafted(account, model("y = x", standard("x", 1, 0.1))))
    child = drafted(account, model("y = p", taken("p", first)))
    second = revised(account, first, document=model("y = x", standard("x", 1, 0.2)))
    assert evaluate(child).result["u"] == 0.1
    second = approved(account, second)
    assert evaluate(child).result["u"] == 0.2
    assert list(users_of(second)) == [child]
    BUDGETS.retire(account("qa"), second)
    assert "has been retired" in evaluate(child).faults[0].message


@pytest.mark.parametrize("through_approved", [False, True])
def test_a_cycle_is_refused(account, api, through_approved):
    first = drafted(account, model("y = x", standard("x", 1, 0.1)))
    second = drafted(account, model("y = p", taken("p", first)))
    third = drafted(account, model("y = p", taken("p", second)))
    if through_approved:
        approved(account, third)
    for parent in (first, third):
        document = model("y = p", taken("p", parent))
        answer = api("analyst").patch(f"/api/v1/budgets/{first.pk}/", {"document": document})
        assert answer.status_code == 400
        assert "cannot depend on itself" in answer.text


def test_an_export_stands_alone(account, api):
    child = drafted(account, model("y = 2 * p", taken("p", drafted(account, model("y = x", standard("x", 1, 0.1))))))
    exported = api("viewer").get(f"/api/v1/budgets/{child.pk}/export/").json()
    assert CALCULATIONS["budget"](exported["document"]).u == 0.2
    refused = api("analyst").post("/api/v1/budgets/import/", {"document": child.document})
    assert refused.status_code == 400
