"""A unit with a basis or a scale of its own, from the method to the report."""

from decimal import Decimal

import pytest

from budgets.applying.uncertainty import MethodUncertainty
from budgets.models import Budget
from budgets.register.models import Method
from budgets.register.services.methods import save_method
from budgets.reports import budget_pdf, budget_workbook
from budgets.studies.models import Study
from budgets.studies.services import save_study
from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS
from labunc.errors import Conflict
from labunc.records.documents import fingerprint
from tests.support.budgets import approved, drafted, standard
from tests.support.reports import Book, pdf_text


@pytest.mark.parametrize(
    ("unit", "spelt_otherwise", "other"),
    [
        ("mg/kg dw", "UG/G DRY WEIGHT", "mg/kg"),
        ("mg CaCO3/L", "mg/L as CaCO3", "mg Ca/L"),
        ("% label claim", "% LC", "%"),
        ("log10 CFU/g", "log cfu/g", "log10 CFU/mL"),
    ],
)
def test_a_study_gives_a_budget_that_gives_results_their_uncertainty(account, unit, spelt_otherwise, other):
    analyst = account("analyst")
    method = save_method(analyst, Method(code="M-1", title="Content", unit=unit))
    repeats = {"calculation": "describe", "input": {"values": [4.9, 5, 5.1]}}
    study = save_study(analyst, Study(title="Repeats", method=method, unit=spelt_otherwise, **repeats))
    reading = {"symbol": "x", "value": 5, "unit": unit, "components": [{"kind": "study", "study": study.pk}]}
    document = {"equations": ["y = x"], "unit": unit, "inputs": [reading], "coverage": {"k": 2}}
    budget = approved(account, drafted(account, document, method=method, scaling="absolute"))

    assert pytest.approx(0.2) == MethodUncertainty(method).at("", Decimal(4), spelt_otherwise).U
    with pytest.raises(Refusal, match="does not fit the method"):
        MethodUncertainty(method).at("", Decimal(4), other)
    assert f"(5.00 ± 0.20) {unit}" in pdf_text(budget_pdf(budget))
    assert unit in Book(budget_workbook(budget)).values.values()


def test_horwitz_takes_a_mass_fraction_on_any_basis():
    def sigma(unit):
        results = [{"lab": str(lab), "value": value} for lab, value in enumerate([1.1, 1.2, 1.5])]
        assigned = {"method": "reference", "value": 1.2, "u": 0.02}
        given = {"results": results, "assigned": assigned, "sigma": {"method": "horwitz"}, "unit": unit}
        return CALCULATIONS["pt-round"](given).sigma

    assert sigma("mg/kg dw") == sigma("mg N/kg") == sigma("MG/KG") == sigma("mg/kg")


def test_a_frozen_budget_that_took_an_angle_for_a_percentage_still_opens(account, pages):
    budget = approved(account, drafted(account, {"equations": ["y = a"], "inputs": [standard("a", 30, 1, "°")]}))
    snapshot = budget.snapshot | {"document": budget.document | {"unit": "%"}}
    Budget.objects.update(snapshot=snapshot, fingerprint=fingerprint(snapshot))
    budget.refresh_from_db()
    assert pages("qa").get(budget.get_absolute_url()).status_code == 200
    assert "(30.0 ± 2.0)" in pdf_text(budget_pdf(budget))
    with pytest.raises(Conflict, match="an angle is not a percentage"):
        budget_workbook(budget)
