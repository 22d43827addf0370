"""What a budget takes from each kind of study, against figures worked out by hand."""

from math import sqrt

import pytest
from pytest import approx

from tests.support.budgets import drafted

# Differences of 2, −2 and 4 about a mean of 50: s = √(24/6) = 2. In percent they are 4, −4 and 8, whose s is 6.110.
PAIRS = {"pairs": [[51, 49], [49, 51], [52, 48]]}
RSD_OF_PAIRS = sqrt(112 / 3) / sqrt(2)


@pytest.fixture
def used(account):
    """used(study, n=4) is the result of a budget whose one input has that study as its only component."""

    def calculate(study, value=0, unit="mg/L", **use):
        component = {"kind": "study", "study": study.pk} | use
        only = {"symbol": "x", "value": value, "unit": unit, "components": [component]}
        return drafted(account, {"equations": ["y = x"], "inputs": [only]}).result

    return calculate


@pytest.mark.parametrize(("n", "root"), [(1, 1), (4, 2), (9, 3)])
def test_the_precision_from_duplicates_falls_with_the_root_of_the_determinations(study, used, n, root):
    pairs = study("duplicates", PAIRS)
    absolute = used(pairs, n=n)
    relative = used(pairs, value=100, unit="", n=n)
    assert (absolute["u"], absolute["dof"]) == approx((2 / root, 3))
    assert (relative["u"], relative["dof"]) == approx((RSD_OF_PAIRS / root, 2))


def test_each_sampling_target_gives_the_analysis_two_degrees_of_freedom(study, used):
    # Every pair of analyses differs by 2, so s = √2.
    targets = study("sampling", {"targets": [[9, 11, 19, 21], [29, 31, 39, 41], [49, 51, 59, 61]]})
    analysis = used(targets, part="within")
    assert (analysis["u"], analysis["dof"]) == approx((sqrt(2), 6))
