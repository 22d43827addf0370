import pytest

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS
from proficiency.calc.max_bias import binomial_max_failures, max_failures

HOMOGENEITY = CALCULATIONS["pt-homogeneity"]


def judge(values, **more):
    results = [{"lab": number, "value": value} for number, value in enumerate(values, 1)]
    return CALCULATIONS["pt-max-bias"]({"results": results} | more)


def test_items_on_the_limit_are_homogeneous_and_stable():
    items = [[0.97, 0.97], [1.0, 1.0], [1.03, 1.03]]
    on, over = (HOMOGENEITY({"items": items, "sigma": sigma, "stability": [1.03]}) for sigma in (0.1, 0.0999))
    assert (on.homogeneous, on.stable) == (True, True)
    assert (over.homogeneous, over.stable, over.within_expanded_limit) == (False, False, True)


def test_a_weak_homogeneity_check_says_why():
    result = HOMOGENEITY({"items": [[1, 1.01], [1, 1.02], [1.01, 1], [0.5, 1.5]], "sigma": 0.1})
    assert [notice.code for notice in result.warnings] == ["few-items", "poor-repeatability", "cochran-outlier"]
    assert (result.between_sd, result.stable) == (0, None)


def test_items_need_the_same_number_of_replicates():
    with pytest.raises(Refusal, match=r"items\.1: Give 2 replicates"):
        HOMOGENEITY({"items": [[1, 2], [1, 2, 3]], "sigma": 1})


def test_a_bias_on_the_level_passes():
    result = judge([1.3, 0.7, 1.31, "<1", None], assigned=1, max_bias=[0.3, 0.305, 0.31])
    assert [level.failed for level in result.levels] == [["3"], ["3"], []]
    assert result.participants == 3
    assert "outside-table" in [notice.code for notice in result.warnings]


@pytest.mark.parametrize(("value", "uncertainty", "beyond"), [(1.032, 0.032, False), (1.033, 0.033, True)])
def test_common_bias_and_the_assigned_value_are_held_to_the_strictest_level(value, uncertainty, beyond):
    result = judge([value] * 10, assigned=1, max_bias=[0.5, 0.1], U_assigned=uncertainty)
    assert result.common_bias is beyond
    assert ("uncertain-assigned-value" in [notice.code for notice in result.warnings]) is beyond


def test_six_failures_are_acceptable_among_forty_but_not_among_thirty_nine():
    verdicts = [judge([2] * 6 + [1] * rest, assigned=1, max_bias=0.5).levels[0].acceptable for rest in (34, 33)]
    assert verdicts == [True, False]


@pytest.mark.parametrize("n", range(10, 61, 5))
def test_the_binomial_limit_lies_a_little_below_the_table(n):
    assert 0.3 <= round(max_failures(n) - binomial_max_failures(n), 1) <= 0.7
