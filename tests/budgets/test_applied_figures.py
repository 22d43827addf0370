"""The U that an approved budget gives a result, at the edges of its scope and in other units."""

from decimal import Decimal

import pytest
from pytest import approx

from budgets.applying.uncertainty import MethodUncertainty
from budgets.register.models import Method
from labunc.calc.refusal import Refusal
from tests.support.budgets import approved, drafted, standard


@pytest.fixture
def method(db):
    return Method.objects.create(code="M", title="Metals", unit="mg/kg", range_low=1, range_high=100)


@pytest.fixture
def apply(account, method):
    def approve(kind, document, **scope):
        approved(account, drafted(account, document, kind=kind, method=method, **scope))
        method.refresh_from_db()
        return MethodUncertainty(method)

    return approve


@pytest.mark.parametrize(("own", "general"), [(10, 30), (30, 10)])
def test_an_analytes_own_budget_serves_before_the_one_for_all(apply, own, general):
    apply("stated", {"U": general})
    budgets = apply("stated", {"U": own}, analyte="Lead")
    assert own == budgets.at("Lead", Decimal(100), "mg/kg").U


@pytest.mark.parametrize(
    ("unit", "low", "high"), [("mg/kg", "1", "100"), ("µg/kg", "1000", "100000"), ("%", "0.0001", "0.01")]
)
def test_the_working_range_includes_its_ends_in_any_unit(apply, unit, low, high):
    budgets = apply("stated", {"U": 20})
    for end, outward in ((Decimal(low), Decimal("0.999")), (Decimal(high), Decimal("1.001"))):
        assert approx(float(end) / 5) == budgets.at("Lead", end, unit).U
        with pytest.raises(Refusal, match="outside the working range"):
            budgets.at("Lead", end * outward, unit)


def test_a_computed_result_has_all_its_figures_in_the_unit_asked_for(apply):
    inputs = [standard("m", 2, 0.1, "mg"), standard("M", 1, 0, "kg")]
    budgets = apply("model", {"equations": ["w = m / M"], "unit": "mg/kg", "inputs": inputs, "coverage": {"k": 2}})
    computed = budgets.compute("Lead", {"m": 3}, "µg/kg")
    assert (computed.value, computed.u, computed.U) == approx((3000, 100, 200))


def test_a_table_of_recoveries_names_each_analyte_once(apply):
    analytes = [{"analyte": name, "recoveries_percent": [90, 100, 110]} for name in ("Lead", "lead")]
    with pytest.raises(Refusal, match="twice"):
        apply("recoveries", {"u_spike_percent": 1, "analytes": analytes})


def test_an_analytes_own_model_serves_even_where_the_one_for_all_gives_more(apply):
    for analyte, u in (("", 0.3), ("Lead", 0.1)):
        model = {"equations": ["w = c"], "inputs": [standard("c", 2, u, "mg/kg")], "coverage": {"k": 2}}
        budgets = apply("model", model, analyte=analyte)
    assert budgets.compute("Lead", {"c": 3}, "mg/kg").u == approx(0.1)
