"""Rules, limits and risks, against figures that are worked out without the product."""

import math
from decimal import Decimal

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from compliance.calc.decision import Uncertainty
from compliance.calc.limits import apart
from compliance.calc.presets import PRESETS
from labunc.calc.refusal import Refusal
from tests.support.calculations import calculate, warning_codes

PASS, FAIL, UNSURE = "pass", "fail", "inconclusive"
# With limits of 0 and 100 and U = 4: the figures that the user gives, and the verdicts on either side of each border.
BORDERS = {
    "simple": ({}, [(100, PASS, FAIL)]),
    "four-to-one": ({}, [(100, PASS, FAIL)]),
    "iso-14253-1": ({}, [(96, PASS, UNSURE), (104, UNSURE, FAIL)]),
    "asme-n-to-one": ({"min_ratio": 10}, [(100, PASS, FAIL)]),
    "asme-stringent-acceptance": ({"factor": 0.5}, [(98, PASS, FAIL)]),
    "asme-relaxed-acceptance": ({"factor": 0.5}, [(102, PASS, FAIL)]),
    "asme-transition-inside": ({"accept": 0.5}, [(98, PASS, UNSURE), (100, UNSURE, FAIL)]),
    "asme-transition-outside": ({"reject": 0.5}, [(100, PASS, UNSURE), (102, UNSURE, FAIL)]),
    "ilac-g8-binary": ({}, [(96, PASS, FAIL)]),
    "ilac-g8-four-outcomes": (
        {},
        [
            (96, PASS, "conditional-pass"),
            (100, "conditional-pass", "conditional-fail"),
            (104, "conditional-fail", FAIL),
        ],
    ),
    "probability": ({"minimum": 0.95}, [(96.7102, PASS, FAIL)]),  # 100 − 1.64485 u
    "eu-contaminants": ({}, [(104, PASS, FAIL)]),
    "pesticide-residues": ({}, [(104, PASS, FAIL)]),
    "patulin": ({}, [(104, PASS, FAIL)]),
    "emissions": ({"max_U_percent_of_limit": 20}, [(104, PASS, FAIL)]),
    "fuels": ({"R": 10}, [(105.9, PASS, FAIL)]),
    "dairy": ({"R": 9, "r": 6, "n": 2}, [(104.714, PASS, FAIL)]),  # 0.84/√2 × √(81 − 18)
    "protective-equipment": ({}, [(96, PASS, FAIL)]),
}


def by_preset(key, values, figures=None, **given):
    rule = PRESETS[key].completed(figures).model_dump(exclude_none=True)
    return calculate("decision", **{"values": values, "lower": 0, "upper": 100, "U": 4, "rule": rule} | given).verdict


@pytest.mark.parametrize("key", PRESETS)
def test_each_named_rule_changes_its_verdict_where_its_source_says(key):
    figures, borders = BORDERS[key]
    for border, up_to, beyond in borders:
        assert by_preset(key, [border] * 2, figures) == up_to
        assert by_preset(key, [border + 0.001] * 2, figures) == beyond


@pytest.mark.parametrize(("value", "verdict"), [(79.9, PASS), (80, "repeat"), (120, "repeat"), (120.1, FAIL)])
def test_patulin_is_repeated_within_a_fifth_of_the_limit(value, verdict):
    assert by_preset("patulin", [value]) == verdict


def test_contaminants_need_two_results_and_four_to_one_needs_its_ratio():
    assert by_preset("eu-contaminants", [50]) == "repeat"
    assert by_preset("four-to-one", [50], U=12.5) == PASS
    assert by_preset("four-to-one", [50], U=12.6) == UNSURE


@pytest.mark.parametrize(("count", "is_warned"), [(1, False), (2, False), (3, True)])
def test_a_critical_difference_is_for_its_own_number_of_results(count, is_warned):
    rule = {"kind": "critical-difference", "R": 9, "r": 6, "n": 2}
    decision = calculate("decision", values=[50] * count, upper=100, rule=rule)
    assert ("count-differs" in warning_codes(decision)) == is_warned


def acceptance(minimum, **given):
    return calculate("decision", value=1, rule={"kind": "probability", "minimum": minimum}, **given).acceptance


@pytest.mark.parametrize("width", [4, 5, 6, 7])
def test_the_far_limit_counts_in_the_probability_of_conformance(width):
    band = optimize.brentq(lambda x: stats.norm.cdf(width - x) - stats.norm.cdf(-x) - 0.95, 0, width / 2, xtol=1e-14)
    assert acceptance(0.95, lower=0, upper=width, U=2) == approx([band, width - band], rel=1e-10)


@pytest.mark.parametrize("dof", [None, 5])
@pytest.mark.parametrize(
    ("lower", "upper", "percent", "minimum"),
    [(95, 105, 2, 0.95), (95, 105, 10, 0.6), (5, 10, 20, 0.9), (1, 10, 40, 0.95), (8, 10, 60, 0.25), (-5, 10, 20, 0.9)],
)
def test_with_a_relative_u_both_acceptance_limits_have_the_minimum_probability(lower, upper, percent, minimum, dof):
    law = stats.t(dof) if dof else stats.norm()

    def probability(result):
        u = abs(result) * percent / 200
        return law.cdf((upper - result) / u) - law.cdf((lower - result) / u)

    low, high = acceptance(minimum, lower=lower, upper=upper, U_percent=percent, dof=dof)
    assert [probability(low), probability(high)] == approx([minimum, minimum])
    assert probability((low + high) / 2) > minimum + 1e-4


def test_a_result_below_a_limit_of_zero_passes_only_if_one_tail_is_enough():
    assert acceptance(0.95, lower=0, upper=10, U_percent=20) == approx([0, 10 / (1 + 0.1 * stats.norm.ppf(0.95))])
    # With u twice the result, a negative result has up to 31 % of its distribution above zero.
    low = acceptance(0.2, lower=0, upper=10, U_percent=400)[0]
    assert low < -1
    assert stats.norm.cdf((10 - low) / (-2 * low)) - stats.norm.cdf(0.5) == approx(0.2)


@pytest.mark.parametrize(
    ("kind", "values", "is_warned"),
    [("reproducibility", [1, 2], False), ("reproducibility", [1, 2, 3], True), ("repeatability", [1, 2, 3], False)],
)
def test_a_limit_for_two_results_says_so(kind, values, is_warned):
    agreement = calculate("agreement", values=values, basis={"kind": kind, "sd": 1})
    assert ("limit-for-two" in warning_codes(agreement)) == is_warned


def test_the_curve_of_fitness_runs_to_twice_the_concentration():
    curve = calculate("fitness", concentration=40, unit="µg/kg", lod=6, u=1).curve
    assert [point.concentration for point in curve] == approx(range(0, 81, 2))
    assert [point.max_u for point in curve[::10]] == approx([math.hypot(3, x) for x in (0, 4, 8, 10.8, 14.4)])


def test_the_curve_of_fitness_stops_at_the_pure_substance():
    assert calculate("fitness", concentration=80, unit="%", lod=1, u=1).curve[-1].concentration == 100


@pytest.mark.parametrize(
    ("lower", "upper", "is_warned"), [(110, 130, False), (111, 130, True), (70, 90, False), (70, 89, True)]
)
def test_release_limits_expect_percent_of_nominal(lower, upper, is_warned):
    limits = calculate("release-limits", lower=lower, upper=upper, basis={"kind": "validated"})
    assert ("not-percent" in warning_codes(limits)) == is_warned


@pytest.mark.parametrize(("mean", "beyond", "limits"), [(95, 94.9, [95, 98]), (105, 105.1, [102, 105])])
def test_a_process_may_be_centred_on_a_limit_but_not_beyond_it(mean, beyond, limits):
    basis = {"kind": "dosage-units", "uniformity_limit_percent": 7, "units": 25}  # a margin of 1.6 + 7/5
    assert calculate("release-limits", lower=95, upper=105, basis=basis | {"process_mean": mean}).limits == limits
    with pytest.raises(Refusal, match="outside the specification"):
        calculate("release-limits", lower=95, upper=105, basis=basis | {"process_mean": beyond})


def test_one_determination_may_be_enough_for_the_release_limits_wanted():
    basis = {"kind": "known-rsd", "rsd_percent": 0.5, "target": [97, 103]}
    limits = calculate("release-limits", lower=95, upper=105, basis=basis)
    assert (limits.n, limits.margin) == approx((1, 0.5 * stats.norm.ppf(0.95)))


def test_the_curve_of_risk_is_the_process_and_the_chance_of_acceptance():
    curve = calculate("risk", u=0.5, process={"mean": 100, "sd": 2}, lower=97, upper=104).curve
    values = [92.1 + 0.2 * step for step in range(80)]
    assert [point.value for point in curve] == approx(values)
    assert [point.density for point in curve] == approx(stats.norm(100, 2).pdf(values), rel=0.01)
    accepted = stats.norm.cdf(104, values, 0.5) - stats.norm.cdf(97, values, 0.5)
    assert [point.accepted for point in curve] == approx(accepted)


@pytest.mark.parametrize("dof", [None, 5])
@pytest.mark.parametrize(("lower", "upper", "percent"), [(95, 105, 10), (5, 10, 40), (8, 10, 100)])
def test_some_result_passes_just_as_long_as_the_likeliest_one_reaches_the_minimum(lower, upper, percent, dof):
    law = stats.t(dof) if dof else stats.norm()
    results = np.linspace(lower / 2, upper, 20_001)
    u = results * percent / 200
    highest = float(np.max(law.cdf((upper - results) / u) - law.cdf((lower - results) / u)))
    given = {"lower": lower, "upper": upper, "U_percent": percent, "dof": dof}
    assert acceptance(highest - 1e-6, **given) is not None
    assert acceptance(highest + 1e-6, **given) is None


def test_a_high_probability_is_not_rounded_to_certainty():
    decision = calculate("decision", value=0, upper=3.5, U=2, rule={"kind": "simple"})
    assert "99.977 %" in decision.conclusion  # Φ(3.5) = 0.999767


@pytest.mark.parametrize(
    ("level", "up_to", "beyond"), [(50, 0.2, 0.18), (500, 0.18, 0.15), (1000, 0.15, 0.12), (10_000, 0.12, 0.1)]
)
def test_alpha_changes_at_the_levels_of_the_directive(level, up_to, beyond):
    alphas = [calculate("fitness", concentration=c, unit="µg/kg", lod=1, u=1).alpha for c in (level, level + 0.1)]
    assert alphas == [up_to, beyond]


def test_a_coverage_factor_of_zero_is_refused():
    with pytest.raises(Refusal):
        Uncertainty(Decimal(1), k=Decimal(0))


@pytest.mark.parametrize(("lod", "warnings"), [(10, []), (10.1, ["below-lod"])])
def test_a_method_can_measure_at_its_limit_of_detection(lod, warnings):
    assert warning_codes(calculate("fitness", concentration=10, unit="µg/kg", lod=lod, u=1)) == warnings


def test_a_figure_near_its_limit_gets_the_digits_that_tell_them_apart():
    assert apart(2.0004, [2]) == "2.0004"
    assert apart(2, [2]) == "2"


def test_the_default_u_of_pesticide_residues_is_fifty_percent():
    assert PRESETS["pesticide-residues"].default_U_percent == 50
