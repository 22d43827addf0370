"""Rounds, against figures that are worked out without the product."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from proficiency.calc.measurand.assessment import assess
from proficiency.calc.measurand.choices import ByMaxBias
from proficiency.calc.record import OwnEntry, score_entry
from tests.support.calculations import calculate, warning_codes


def results_of(values):
    return [{"lab": f"L{number}", "value": float(value)} for number, value in enumerate(values)]


def round_of(values, assigned=None):
    assigned = assigned or {"method": "q-hampel"}
    return calculate("pt-round", results=results_of(values), assigned=assigned, sigma={"method": "fixed", "value": 1})


def normal_scores(count):
    """Return values that are spread as evenly as a standard normal sample can be."""
    return stats.norm.ppf((np.arange(count) + 0.5) / count)


def test_a_deviation_is_in_percent_of_the_assigned_value():
    scores = round_of([45, 51], {"method": "reference", "value": 50, "u": 0}).scores
    assert [score.d_percent for score in scores] == approx([-10, 2])
    assert score_entry(OwnEntry(result=45, assigned=50)).d_percent == approx(-10)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("distance", [1, 2.5, 4, 4.5, 5, 8])
def test_hampels_mean_balances_the_pull_of_every_result(side, distance):
    values = np.append(100 + normal_scores(14), 100 + side * distance)
    found = round_of(values)
    scaled = (values - found.assigned) / found.sd
    pulls = np.sign(scaled) * np.interp(np.abs(scaled), [0, 1.5, 3, 4.5], [0, 1.5, 1.5, 0])  # ISO 13528 C.5.3
    assert pulls.sum() == approx(0, abs=1e-9)
    assert abs(found.assigned - 100) < 0.2


def test_the_density_is_the_mean_of_a_normal_kernel_at_each_result():
    values = 100 + normal_scores(32)
    found = round_of(values)
    density = found.density
    assert density.bandwidth == approx(0.9 * found.sd / 2)  # Silverman's rule, with 32^0.2 = 2
    expected = stats.norm.pdf(np.subtract.outer(density.x, values), scale=density.bandwidth).mean(axis=1)
    assert density.y == approx(expected, abs=0.002)


def test_the_density_smooths_over_the_step_that_most_laboratories_round_to():
    assert round_of([10, 10, 10, 10.1, 10.9, 11, 11, 11]).density.bandwidth == approx(0.6)


def test_the_density_leaves_out_a_blunder_however_small_the_unit():
    assert round_of([*(0.01 + normal_scores(12) / 1000), 0.5]).density.outside == 1


def test_a_small_group_far_from_the_rest_is_a_second_hump():
    # Seven results at one place stand √7 = 2.6 standard errors above an empty valley, and four only 2.
    body = 100 + normal_scores(24)
    assert round_of([*body, *(120 + normal_scores(7) / 10)]).humps == approx([100, 120], abs=0.3)
    assert round_of([*body, *[120] * 7]).humps == approx([100, 120], abs=0.3)
    assert "bimodal" not in warning_codes(round_of([*body, *(120 + normal_scores(4) / 10)]))


@pytest.mark.parametrize(
    ("count", "correction"),
    [
        (12, 0.7574),  # ISO 13528 table C.2; from 13 on, its formulas for odd and even numbers
        (13, 1 / (1 + (1.6019 + (-2.128 - 5.172 / 13) / 13) / 13)),
        (14, 1 / (1 + (3.6756 + (1.965 + (6.987 - 77 / 14) / 14) / 14) / 14)),
    ],
)
def test_qn_is_a_corrected_quartile_of_the_distances(count, correction):
    values = np.arange(count) ** 2
    distances = sorted(high - low for low in values for high in values if low < high)
    half = count // 2 + 1
    quartile = distances[half * (half - 1) // 2 - 1]
    assert round_of(values, {"method": "median", "spread": "qn"}).sd == approx(2.21914 * correction * quartile)


def test_horwitz_takes_results_in_grams_per_gram():
    given = {"assigned": {"method": "median"}, "sigma": {"method": "horwitz"}, "unit": "g/g"}
    assert calculate("pt-round", results=results_of([0.009, 0.01, 0.011]), **given).sigma == approx(0.0004, rel=1e-3)


@pytest.mark.parametrize(("value", "powers"), [(1059, [1]), (1061, []), (9.41, [-1]), (9.39, [])])
def test_a_slip_is_a_result_that_a_power_of_ten_brings_within_three_sigma(value, powers):
    given = {"assigned": {"method": "reference", "value": 100, "u": 0}, "sigma": {"method": "fixed", "value": 2}}
    found = calculate("pt-round", results=results_of([*(100 + normal_scores(12)), value]), **given)
    assert [slip.power for slip in found.slips] == powers


@pytest.mark.parametrize(("value", "powers"), [(1009, [1]), (1011, [])])
def test_under_maximum_bias_a_slip_must_come_within_the_strictest_level(value, powers):
    results = results_of([*(100 + normal_scores(12) / 10), value])
    findings = assess(results, ByMaxBias(method="max-bias", assigned=100, max_bias=[5, 1]), "%")
    assert [slip.power for slip in findings.diagnostics.slips] == powers


@pytest.mark.parametrize(("others", "count"), [(54, 2), (55, 0)])
def test_a_second_hump_holds_at_least_a_tenth_of_the_results(others, count):
    assert len(round_of([*(100 + normal_scores(others)), *(120 + normal_scores(6) / 10)]).humps) == count


@pytest.mark.parametrize(("value", "powers"), [(1500, [1]), (1501, [])])
def test_however_wide_sigma_is_a_mended_slip_is_at_most_half_as_much_again(value, powers):
    given = {"assigned": {"method": "reference", "value": 100, "u": 0}, "sigma": {"method": "fixed", "value": 30}}
    assert [slip.power for slip in calculate("pt-round", results=results_of([value]), **given).slips] == powers


def test_the_maximum_bias_takes_half_of_the_assigned_values_U_and_shows_results_by_its_strictest_level():
    scoring = ByMaxBias(method="max-bias", assigned=100, U_assigned=0.4, max_bias=[1, 3, 2])
    summary = assess(results_of([99.5, 100.2, 101.5]), scoring, "%").summary
    assert (summary.u_assigned, summary.scale) == approx((0.2, 1))


@pytest.mark.parametrize(("sigma", "is_poor"), [(3.9, True), (4, False)])
def test_replicates_that_scatter_by_more_than_half_of_sigma_make_a_poor_check(sigma, is_poor):
    items = [[98, 100, 102]] * 10  # s = 2
    assert ("poor-repeatability" in warning_codes(calculate("pt-homogeneity", items=items, sigma=sigma))) == is_poor


@pytest.mark.parametrize(("labs", "has_precision"), [(1, False), (2, True)])
def test_a_rounds_precision_needs_two_laboratories(labs, has_precision):
    results = [{"lab": f"L{number}", "values": [10 + number, 10.5 + number]} for number in range(labs)]
    assigned = {"method": "reference", "value": 12, "u": 0}
    answer = calculate("pt-round", results=results, assigned=assigned, sigma={"method": "fixed", "value": 1})
    assert (answer.precision is not None) == has_precision
