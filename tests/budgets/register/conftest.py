import pytest


@pytest.fixture
def analyst(account):
    return account("analyst")
