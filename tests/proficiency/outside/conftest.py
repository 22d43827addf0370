import pytest

from budgets.register.models import Method
from budgets.register.services.methods import save_method


@pytest.fixture
def method(account):
    return save_method(account("analyst"), Method(code="M1", title="Metals", unit="mg/kg"))


@pytest.fixture
def record(api, method):
    """Post results as the analyst, and return them as they were stored."""

    def post(*rows):
        answer = api("analyst").post("/api/v1/outside-results/", list(rows))
        assert answer.status_code == 201, answer.json()
        return answer.json()["results"]

    return post
