import pytest

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS


@pytest.fixture
def run():
    return lambda name, **given: CALCULATIONS[name](given)


@pytest.fixture
def refused(run):
    """The path of the field that the refusal names."""

    def path(name, **given):
        with pytest.raises(Refusal) as caught:
            run(name, **given)
        return caught.value.faults[0].path

    return path


@pytest.fixture
def codes():
    return lambda result: [warning.code for warning in result.warnings]
