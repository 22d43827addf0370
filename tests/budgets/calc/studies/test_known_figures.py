"""Studies at their edges, against figures that are worked out without the product."""

import numpy as np
import pytest
from pytest import approx

from labunc.tables.merging import ways_to_merge
from tests.support.calculations import calculate, warning_codes
from tests.support.tables import filled


@pytest.mark.parametrize("n", range(3, 11))
def test_dixons_limits_are_the_quantiles_of_his_ratio_in_normal_samples(n):
    samples = np.sort(np.random.default_rng(n).standard_normal((40_000, n)))
    far_end = samples[:, -2 if n >= 8 else -1]
    ratios = (samples[:, 1] - samples[:, 0]) / (far_end - samples[:, 0])
    for confidence in (0.95, 0.99):
        answer = calculate("outliers", values=list(range(100, 100 + 10 * n, 10)), test="dixon", confidence=confidence)
        assert answer.steps[0].critical == approx(np.quantile(ratios, confidence), abs=0.01)


@pytest.mark.parametrize(("highest", "outliers"), [(1.03, []), (1.04, [1.04])])
def test_a_step_of_more_than_a_third_of_the_range_removes_nothing(highest, outliers):
    assert calculate("outliers", values=[1, 1, 1, 1, highest], test="dixon").outliers == outliers


def test_the_step_of_the_scale_is_the_last_decimal_place():
    # 0.01 is within 0.32 of this range of 0.04; at three places, 0.001 is within 0.32 of 0.004.
    assert calculate("outliers", values=[1, 1, 1, 1, 1.004], test="dixon").outliers == [1.004]


@pytest.mark.parametrize(("sizes", "by_cochran"), [((6, 6, 6), True), ((6, 6, 9), False), ((5, 6, 9), False)])
def test_cochrans_test_is_only_for_series_of_one_size(sizes, by_cochran):
    pooled = calculate("pool", groups=[{"sd": 1, "n": n} for n in sizes])
    assert (pooled.cochran is not None) == by_cochran


@pytest.mark.parametrize(
    ("x", "y", "is_untested"),
    [
        ([1, 1, 2, 2, 3, 3], [1, 1, 2.1, 2.1, 3, 3], True),
        ([1, 2, 3], [1, 2.1, 3], False),
        ([1, 1, 2, 2], [1, 1.1, 2, 2.1], False),
    ],
)
def test_identical_replicates_cannot_show_a_lack_of_fit(x, y, is_untested):
    assert ("lack-of-fit-untested" in warning_codes(calculate("calibration", x=x, y=y))) == is_untested


def test_the_columns_of_a_table_keep_their_places():
    assert filled("compare", "Series,Value / A,1.5 / A,2.5 / B,3.5 / B,4.5") == {
        "a": {"values": [1.5, 2.5]},
        "b": {"values": [3.5, 4.5]},
    }
    assert filled("sampling", "S2A2,S1A2,S2A1,S1A1 / 4.5,2.5,3.5,1.5") == {"targets": [[1.5, 2.5, 3.5, 4.5]]}
    assert filled("duplicates", "B,A / 2.5,1.5") == {"pairs": [[1.5, 2.5]]}


def test_relative_precision_is_of_the_size_of_the_mean():
    # Mean squares of 8 between and 2 within: variances of 3 and 2, about a mean of −50.
    precision = calculate("precision", groups=[[-47, -49], [-49, -51], [-51, -53]])
    assert (precision.repeatability_rsd_percent, precision.total_rsd_percent) == approx((2 * 2**0.5, 2 * 5**0.5))


def test_a_design_that_explains_its_results_leaves_no_residuals():
    factor = {"name": "Time", "settings": [1, 2, 3], "half_width": 1}
    ruggedness = calculate("ruggedness", results=[10.1, 10.2, 10.3], factors=[factor])
    assert (ruggedness.residuals, ruggedness.residual_sd) == ([0, 0, 0], 0)


def test_a_conclusion_names_the_right_series_and_the_right_kind_of_interval():
    narrow, wide = {"mean": 1, "sd": 1, "n": 10}, {"mean": 1, "sd": 9, "n": 10}
    assert "Series B scatters more" in calculate("compare", a=narrow, b=wide).conclusion
    assert "one-sided" in calculate("describe", values=[1, 2], sides=1).conclusion
    assert "one-sided" not in calculate("describe", values=[1, 2], sides=2).conclusion


def test_the_samples_responses_may_run_on_below_the_standards():
    line = filled("calibration", "x,y,reading / 1,1.5,2.1 / 2,2.5,2.2 / 3,3.5,2.3 / ,,2.4")
    assert line == {"x": [1, 2, 3], "y": [1.5, 2.5, 3.5], "readings": [2.1, 2.2, 2.3, 2.4]}


@pytest.mark.parametrize(("masses", "is_repeat"), [([9.98, 9.99], True), ([9.97, 10.01], False)])
def test_only_weighings_that_come_again_are_cautioned_against(masses, is_repeat):
    before = {"points": [{"nominal": 10, "masses": [9.98, 9.99]}]}
    add, *_ = ways_to_merge("glassware-verification", before, {"points": [{"nominal": 10, "masses": masses}]})
    assert bool(add.caution) == is_repeat


@pytest.mark.parametrize(("rounds", "warnings"), [(5, ["few-results"]), (6, [])])
def test_six_proficiency_results_are_enough_for_a_bias(rounds, warnings):
    row = {"result": 104, "assigned": 100, "sd_percent": 10, "participants": 20}
    bias = {"kind": "pt", "robust": False, "rounds": [row] * rounds}
    answer = calculate("top-down", precision=[{"rsd_percent": 2}], bias=bias)
    assert warning_codes(answer) == warnings


def test_a_line_through_the_origin_has_no_negative_part():
    answer = calculate("level-dependence", levels=[1, 10, 50, 100], u=[0.1, 1, 5, 10], form="linear")
    assert "negative-term" not in warning_codes(answer)


@pytest.mark.parametrize(
    ("values", "opening"),
    [([1.0, 1.3, 1.1, 1.4, 1.2], "No outlier is found"), ([5.0, 5.0, 5.0, 5.0, 5.1], "The scale is too coarse")],
)
def test_results_without_an_outlier_are_told_from_those_that_cannot_be_tested(values, opening):
    assert calculate("outliers", values=values, test="grubbs").conclusion.startswith(opening)


def test_recoveries_of_other_analytes_leave_nothing_to_replace_singly():
    old = {"analytes": [{"analyte": "Lead", "recoveries_percent": [98, 101]}]}
    new = {"analytes": [{"analyte": "Zinc", "recoveries_percent": [91, 94]}]}
    assert [way.name for way in ways_to_merge("recovery-uncertainty", old, new)] == ["add", "replace"]


def test_a_calibrations_limits_are_in_the_unit_of_the_amounts():
    # The line is y = 20x. Four residuals of ± 1 on two degrees of freedom give s = √2.
    answer = calculate("calibration", x=[1, 1, 2, 2], y=[19, 21, 39, 41])
    assert (answer.lod, answer.loq) == approx((3.3 * 2**0.5 / 20, 10 * 2**0.5 / 20))


def test_a_group_of_one_result_has_no_standard_deviation():
    answer = calculate("precision", groups=[[1, 2, 3], [2, 4, 6], [5]])
    assert [group.sd for group in answer.groups] == [1, 2, None]


def test_control_results_take_the_place_of_a_stated_rsd_and_keep_its_name():
    old = {"precision": [{"name": "Control sample", "rsd_percent": 2}]}
    ways = {way.name: way for way in ways_to_merge("top-down", old, {"precision": [{"values": [9, 10, 11]}]})}
    assert ways["replace-1"].data["precision"] == [{"name": "Control sample", "values": [9, 10, 11]}]
