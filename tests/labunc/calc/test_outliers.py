import numpy as np
import pytest
from pytest import approx

from labunc.calc.outliers import grubbs_critical, screen
from labunc.calc.refusal import Refusal


def codes(screening):
    return [warning.code for warning in screening.warnings]


@pytest.mark.parametrize(("n", "confidence", "tabled"), [(3, 0.95, 1.155), (10, 0.95, 2.29), (10, 0.99, 2.482)])
def test_grubbs_limits_are_the_tabled_ones(n, confidence, tabled):
    assert grubbs_critical(n, confidence) == approx(tabled, abs=0.001)


def test_three_s_agrees_with_recomputing_at_every_step():
    values = np.random.default_rng(2).standard_t(2, 500)
    rest, removed = values, []
    while (distances := abs(rest - rest.mean())).max() > 3 * rest.std(ddof=1):
        removed.append(rest[distances.argmax()])
        rest = np.delete(rest, distances.argmax())
    screening = screen(values.tolist(), "three-s")
    assert list(values[screening.removed]) == removed
    assert screening.rest.sd == approx(rest.std(ddof=1))


def test_a_huge_outlier_leaves_no_trace_in_the_rest():
    screening = screen([1.01, 1.02, 1e90, 1.03, 1.04, 1.05], "grubbs")
    assert (screening.removed, screening.rest.mean) == ([2], 1.03)


def test_a_ratio_equal_to_dixons_limit_is_kept():
    assert screen([0.1, 0.159, 1.1], "dixon").removed == []
    assert screen([0.1, 0.158, 1.1], "dixon").removed == [2]


def test_a_value_exactly_three_s_out_is_kept():
    (step,) = screen([0.7] * 17 + [0.4, 1.0], "three-s").steps
    assert (step.statistic, step.removed) == (3, False)


def test_dixon_leaves_out_the_opposite_extreme_from_eight_values():
    assert screen([0, 4, 5, 6, 7, 8, 9, 20], "dixon").steps[0].statistic == 11 / 16


def test_dixon_takes_over_once_ten_values_remain():
    screening = screen([10.0, 10.1, 10.2, 10.3, 10.4, 10.5, 10.6, 10.7, 10.8, 13, 500], "three-s")
    assert [step.test for step in screening.steps] == ["three-s", "dixon", "dixon"]
    assert screening.removed == [10, 9]


def test_removal_stops_where_the_scale_becomes_too_coarse():
    screening = screen([10.1, 10.1, 10.2, 15.0], "dixon")
    assert (screening.removed, codes(screening)) == ([3], ["coarse-scale"])


def test_a_stated_resolution_replaces_the_last_decimal():
    assert screen([0.5, 0.5, 0.7], "dixon").removed == []
    assert screen([0.5, 0.5, 0.7], "dixon", resolution=0.064).removed == [2]


@pytest.mark.parametrize("test", ["dixon", "three-s", "grubbs"])
def test_identical_values_have_no_statistic(test):
    screening = screen([2.5] * 9, test)
    assert (screening.steps, codes(screening)) == ([], ["coarse-scale"])


@pytest.mark.parametrize(
    ("values", "masked"),
    [
        ([1.0, 1.1, 3.0, 5.0, 5.1], True),
        ([1.0, 1.1, 5.0, 5.1, 5.2, 5.4], True),
        ([1.0, 1.1, 1.3, 1.4, 1.6], False),
        ([1.1, 1.2, 1.3, 1.4, 1.5], False),
    ],
)
def test_a_pair_that_can_hide_is_pointed_out(values, masked):
    assert ("masked-pair" in codes(screen(values, "dixon"))) is masked


def test_dixon_refuses_what_its_table_does_not_cover():
    with pytest.raises(Refusal, match=r"^values"):
        screen(list(range(11)), "dixon")
    with pytest.raises(Refusal, match=r"^confidence"):
        screen([1, 5, 9], "three-s", confidence=0.9)
