import pytest

from budgets.register.models import Method
from budgets.studies.models import Study
from budgets.studies.pages import PAGES
from budgets.studies.services import save_study


@pytest.fixture
def method(db):
    return Method.objects.create(code="M-1", title="Lead in water", unit="mg/L")


@pytest.fixture
def study(account, method):
    """study("bias") is its worked example; study("describe", {...}, unit="g") has data of its own."""

    def save(calculation, data=None, **fields):
        fields = {"title": f"A study of {calculation}", "method": method, "unit": "mg/L"} | fields
        data = data or PAGES[calculation].example.input
        return save_study(account("analyst"), Study(calculation=calculation, input=data, **fields))

    return save
