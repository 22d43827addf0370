import pytest

from labunc.calc.cases import run_case
from labunc.calculations import CALCULATIONS, all_cases

CASES = all_cases()


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.calculation}/{case.id}")
def test_worked_case(case):
    comparisons = run_case(case)
    assert comparisons
    assert [comparison for comparison in comparisons if not comparison.agrees] == []


def test_every_calculation_has_a_case():
    assert {case.calculation for case in CASES} == set(CALCULATIONS)
