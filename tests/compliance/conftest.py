from decimal import Decimal

import pytest

from budgets.models import Budget
from budgets.register.models import Method
from budgets.services import create_budget
from compliance.specifications.services import create_specification
from tests.support.budgets import approved


@pytest.fixture
def specify(account):
    """specify(rule, upper="0.10") is the specification SPEC, with one limit for lead in mg/kg."""

    def create(rule="simple", code="SPEC", **limit):
        limits = [{"analyte": "Lead", "unit": "mg/kg", **(limit or {"upper": "0.10"})}]
        return create_specification(account("qa"), {"code": code, "name": "Milk", "rule": rule, "limits": limits})

    return create


@pytest.fixture
def method(db):
    figures = {"lod": "0.003", "loq": "0.010", "range_low": "0.010", "range_high": "5"}
    return Method.objects.create(code="ICP", title="Lead", unit="mg/kg", **{n: Decimal(f) for n, f in figures.items()})


@pytest.fixture
def approve(account):
    def create(method, document, kind="stated"):
        budget = Budget(title="Lead in milk", kind=kind, method=method, document=document)
        return approved(account, create_budget(account("analyst"), budget, complete=True))

    return create


@pytest.fixture
def budget(method, approve):
    """U is 20 % of the result."""
    return approve(method, {"U": 20})


@pytest.fixture
def row():
    usual = {"reference": "R1", "sample": "S1", "analyte": "Lead", "value": 0.05, "unit": "mg/kg"}
    return lambda **fields: {
        name: value for name, value in (usual | {"specification": "SPEC"} | fields).items() if value is not None
    }


@pytest.fixture
def post(api):
    lims = api("lims")
    return lambda body, query="": lims.post(f"/api/v1/results/{query}", body)


@pytest.fixture
def judged(post, row):
    """The answer for one new result."""
    references = iter(range(10**6))

    def one(**fields):
        response = post(row(**{"reference": f"J{next(references)}"} | fields))
        assert response.status_code == 201, response.json()
        return response.json()["results"][0]

    return one
