from decimal import Decimal

import pytest
from scipy import stats

from compliance.calc.decision import Criteria, Limits, Reading, Uncertainty, judge, read_rule
from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS


def decide(kind, rule=None, **given):
    return CALCULATIONS["decision"]({"rule": {"kind": kind, **(rule or {})}, **given})


def codes(answer):
    return [warning.code for warning in answer.warnings]


@pytest.mark.parametrize(
    ("kind", "lower", "upper", "expected"),
    [
        ("guarded-acceptance", 8, 20, [10, 20 / 1.2]),
        ("guarded-rejection", 12, 20, [10, 25]),
        ("guarded-acceptance", -20, -8, [-20 / 1.2, -10]),
        ("guarded-rejection", -8, 0, [-10, 0]),
    ],
)
def test_a_relative_uncertainty_is_that_of_the_result_on_the_acceptance_limit(kind, lower, upper, expected):
    assert decide(kind, value=1, U_percent=20, lower=lower, upper=upper).acceptance == pytest.approx(expected)


@pytest.mark.parametrize(("strict", "verdict"), [(False, "pass"), (True, "fail")])
def test_two_quotients_that_never_end_still_tie(strict, verdict):
    answer = decide("guarded-rejection", value=4, recovery_percent=56, U_percent=44, upper=4, strict=strict)
    assert (answer.verdict, answer.value) == (verdict, answer.acceptance[1])


def test_a_mean_is_exact_in_the_typed_decimals():
    assert decide("simple", values=[0.1, 0.2, 0.3], upper=0.2).verdict == "pass"
    assert decide("simple", values=[0.1, 0.2, 0.3], lower=0.2).verdict == "pass"


def test_the_smallest_guard_band_still_counts():
    assert decide("guarded-acceptance", value=1e50, U=1e-50, upper=1e50).verdict == "fail"


@pytest.mark.parametrize(
    ("kind", "rule", "verdict"),
    [
        ("guarded-acceptance", {}, "fail"),
        ("non-binary", {}, "conditional-pass"),
        ("transition", {"accept": 1, "reject": 1}, "inconclusive"),
        ("probability", {"minimum": 0.95}, "fail"),
    ],
)
def test_guard_bands_that_overlap_leave_no_acceptance_limits(kind, rule, verdict):
    answer = decide(kind, rule, value=5, U=6, lower=0, upper=10)
    assert (answer.verdict, answer.acceptance, codes(answer)) == (verdict, None, ["no-acceptance-zone"])


def test_guard_bands_that_touch_leave_one_result_unless_strict():
    given = {"value": 5, "U": 5, "lower": 0, "upper": 10}
    assert decide("guarded-acceptance", **given).acceptance == [5, 5]
    assert decide("guarded-acceptance", strict=True, **given).acceptance is None


def test_an_uncertainty_of_100_percent_can_never_reject_and_says_so():
    answer = decide("guarded-rejection", value=1e6, U_percent=100, upper=1)
    assert (answer.verdict, answer.acceptance) == ("pass", [None, None])
    assert codes(answer) == ["uncertainty-exceeds-result"]


@pytest.mark.parametrize("kind", ["guarded-acceptance", "guarded-rejection"])
def test_a_guard_band_as_large_as_the_result_is_warned_of(kind):
    assert codes(decide(kind, {"factor": 2}, value=1, U_percent=50, upper=5)) == ["uncertainty-exceeds-result"]
    assert codes(decide(kind, {"factor": 2}, value=1, U_percent=49, upper=5)) == []


@pytest.mark.parametrize(
    ("value", "verdict", "judged"), [(2.449, "pass", 2.4), (2.45, "fail", 2.5), (-2.45, "fail", -2.5)]
)
def test_rounding_is_once_and_half_away_from_zero(value, verdict, judged):
    answer = decide("simple", {"round_to_decimals": 1}, value=value, lower=-2.4, upper=2.4)
    assert (answer.verdict, answer.value, answer.unrounded) == (verdict, judged, value)
    assert ("rounding-decides" in codes(answer)) == (verdict == "pass")


def test_rounding_does_not_improve_the_probability_or_hide_its_risk():
    answer = decide("simple", {"round_to_decimals": 1}, value=2.44, U=0.04, upper=2.4)
    assert answer.conformance_probability == pytest.approx(stats.norm.cdf(-2))
    assert answer.false_accept_at_limit == pytest.approx(stats.norm.cdf(2.5))


@pytest.mark.parametrize(
    ("kind", "rule", "given", "verdict"),
    [
        ("simple", {}, {"value": "<0.05", "upper": 0.05, "strict": True}, "pass"),
        ("simple", {}, {"value": "< 0,05", "lower": 0.05}, "fail"),
        ("simple", {}, {"value": "<1", "lower": 0.5, "upper": 2}, "inconclusive"),
        ("simple", {}, {"value": ">200", "upper": 200}, "fail"),
        ("simple", {}, {"value": ">200", "lower": 200}, "pass"),
        ("simple", {}, {"value": ">200", "lower": 100, "upper": 300}, "inconclusive"),
        ("simple", {}, {"value": "<0", "upper": 0, "strict": True}, "pass"),
        ("simple", {}, {"value": "<0.04", "upper": 0.05, "recovery_percent": 80}, "pass"),
        ("simple", {}, {"value": "<0.04", "upper": 0.05, "recovery_percent": 79}, "inconclusive"),
        ("simple", {"round_to_decimals": 1}, {"value": "<2.45", "upper": 2.4}, "pass"),
        ("simple", {"round_to_decimals": 1}, {"value": "<2.4", "upper": 2.4, "strict": True}, "inconclusive"),
        ("simple", {"round_to_decimals": 1}, {"value": ">2.4", "upper": 2.4}, "inconclusive"),
        ("guarded-acceptance", {}, {"value": "<4", "upper": 6, "U_percent": 50}, "pass"),
        ("guarded-acceptance", {}, {"value": "<4.1", "upper": 6, "U_percent": 50}, "inconclusive"),
        ("guarded-acceptance", {}, {"value": "<5", "lower": 0, "upper": 10, "U": 6}, "fail"),
        ("guarded-rejection", {}, {"value": ">12", "upper": 6, "U_percent": 50}, "fail"),
        ("non-binary", {}, {"value": "<10", "upper": 10, "U": 1}, "inconclusive"),
        ("simple", {"repeat_within_percent": 20}, {"value": "<40", "upper": 50}, "pass"),
        ("simple", {"repeat_within_percent": 20}, {"value": "<41", "upper": 50}, "inconclusive"),
        ("simple", {"min_results": 2}, {"value": "<1", "upper": 5}, "repeat"),
        ("simple", {"min_results": 2}, {"values": ["<1", 9], "upper": 5}, "pass"),
        ("simple", {"max_U_percent_of_limit": 10}, {"value": "<1", "upper": 5, "U": 1}, "inconclusive"),
    ],
)
def test_a_bound_passes_or_fails_only_where_every_value_would(kind, rule, given, verdict):
    answer = decide(kind, rule, **given)
    assert (answer.verdict, answer.value, answer.conformance_probability) == (verdict, None, None)


def test_a_bound_against_a_lower_limit_of_zero_says_what_to_do():
    assert codes(decide("simple", value="<1", lower=0, upper=5)) == ["lower-limit-of-zero"]


@pytest.mark.parametrize(("value", "verdict"), [(39.9, "pass"), (40, "repeat"), (60, "repeat"), (60.1, "fail")])
def test_a_single_result_near_the_limit_is_repeated(value, verdict):
    assert decide("simple", {"repeat_within_percent": 20}, value=value, upper=50).verdict == verdict
    assert decide("simple", {"repeat_within_percent": 20}, value=-value, lower=-50).verdict == verdict


@pytest.mark.parametrize(
    ("rule", "given", "verdict"),
    [
        ({"min_ratio": 4}, {"value": 0.2, "U": 0.025, "lower": 0.1, "upper": 0.3}, "pass"),
        ({"min_ratio": 4}, {"value": 1, "U_percent": 13, "lower": 0, "upper": 10}, "inconclusive"),
        ({"min_ratio": 4}, {"value": 11.5, "U": 1.5, "lower": 0, "upper": 10}, "inconclusive"),
        ({"min_ratio": 4}, {"value": 11.6, "U": 1.5, "lower": 0, "upper": 10}, "fail"),
        ({"max_U_percent_of_limit": 20}, {"value": 50, "U": 20, "lower": 0, "upper": 100}, "pass"),
        ({"max_U_percent_of_limit": 20}, {"value": 1, "U_percent": 21, "upper": 100}, "inconclusive"),
        ({"max_U_percent_of_limit": 20}, {"value": 110, "U_percent": 20, "upper": 100}, "fail"),
    ],
)
def test_caps_take_the_uncertainty_at_the_limit(rule, given, verdict):
    assert decide("simple", rule, **given).verdict == verdict


@pytest.mark.parametrize("dof", [None, 1, 4])
@pytest.mark.parametrize("minimum", [0.05, 0.5, 0.6])
@pytest.mark.parametrize("uncertainty", [{"U": 3}, {"U": 0.01}, {"U_percent": 20}, {"U_percent": 0.01}])
@pytest.mark.parametrize("limits", [(12, 17), (-17, -12), (-3, 5)])
def test_the_probability_on_each_acceptance_limit_is_the_minimum(dof, minimum, uncertainty, limits):
    answer = decide(
        "probability", {"minimum": minimum}, value=0, lower=limits[0], upper=limits[1], dof=dof, **uncertainty
    )
    for end in answer.acceptance:
        u = uncertainty.get("U", abs(end) * uncertainty.get("U_percent", 0) / 100) / 2
        distribution = stats.t(dof, end, u) if dof else stats.norm(end, u)
        assert distribution.cdf(limits[1]) - distribution.cdf(limits[0]) == pytest.approx(minimum, abs=1e-8)


def test_zones_run_from_left_to_right():
    answer = decide("non-binary", value=5, U=1, upper=10)
    assert [(zone.verdict, zone.low, zone.high) for zone in answer.zones] == [
        ("pass", None, 9),
        ("conditional-pass", 9, 10),
        ("conditional-fail", 10, 11),
        ("fail", 11, None),
    ]


@pytest.mark.parametrize(
    ("kind", "accept", "reject"),
    [("simple", 0.5, 0.5), ("guarded-acceptance", 0.02275, 0.97725), ("non-binary", 0.02275, 0.02275)],
)
def test_the_risk_at_the_limit(kind, accept, reject):
    answer = decide(kind, value=5, U_percent=10, lower=0, upper=10)
    assert (answer.false_accept_at_limit, answer.false_reject_at_limit) == pytest.approx((accept, reject), rel=1e-4)


def test_the_statement_names_result_recovery_specification_and_rule():
    answer = decide("guarded-rejection", values=[2.9, 3.1], recovery_percent=60, U=0.5, upper=4, unit="µg/kg")
    assert answer.statement == (
        "Does not conform. Result: (5.00 ± 0.50) µg/kg, k = 2, the mean of 2, corrected for a recovery of 60 %. "
        "Specification: at most 4 µg/kg. "
        "Decision rule: guarded rejection (a result fails only beyond U outside the limits)."
    )


def test_the_statement_does_not_round_a_failure_onto_the_limit():
    assert "(4.0 ± 1.8), k = 2, judged as 4.04" in decide("simple", value=4.04, U=1.8, upper=4).statement


@pytest.mark.parametrize(
    ("kind", "rule", "given", "path"),
    [
        ("guarded-acceptance", {}, {"value": 1, "upper": 2}, "U"),
        ("simple", {"min_ratio": 4}, {"value": 1, "U": 1, "upper": 2}, "rule.min_ratio"),
        ("simple", {"max_U_percent_of_limit": 4}, {"value": 1, "U": 1, "upper": 0}, "rule.max_U_percent_of_limit"),
        ("simple", {}, {"value": 1}, "upper"),
        ("simple", {}, {"value": "n.d.", "upper": 2}, "value"),
        ("simple", {}, {"value": True, "upper": 2}, "value"),
        ("simple", {}, {"value": float("nan"), "upper": 2}, "value"),
        ("simple", {}, {"values": [1, "<"], "upper": 2}, "values.1"),
        ("simple", {}, {"values": ["<1", ">2"], "upper": 2}, "values"),
        ("simple", {}, {"value": 1, "values": [1], "upper": 2}, "value"),
        ("simple", {}, {"value": 1, "U": 1, "U_percent": 1, "upper": 2}, "U_percent"),
        ("critical-difference", {"R": 1, "r": 2, "n": 2}, {"value": 1, "upper": 2}, "rule.r"),
    ],
)
def test_input_without_an_answer_is_refused_by_field(kind, rule, given, path):
    with pytest.raises(Refusal) as caught:
        decide(kind, rule, **given)
    assert [fault.path for fault in caught.value.faults] == [path]


def test_the_core_compares_more_digits_than_a_float_holds():
    rule = read_rule({"kind": "guarded-acceptance"})
    criteria = Criteria.of(rule, Limits(upper=Decimal("0.3")), Uncertainty(Decimal("0.1")))
    verdicts = [judge(criteria, Reading.of([Decimal(text)])).verdict for text in ("0.2", "0.2" + "0" * 30 + "1")]
    assert verdicts == ["pass", "fail"]


@pytest.mark.parametrize("text", ["NaN", "sNaN", "Infinity", "1e999999", "1e-999999"])
def test_the_core_refuses_decimals_that_are_no_measurement(text):
    for build in (Limits, Uncertainty, lambda number: Reading.of([number])):
        with pytest.raises(Refusal):
            build(Decimal(text))


@pytest.mark.parametrize(
    ("measured", "verdicts"),
    [({"value": 10}, ["pass", "repeat", "fail"]), ({"values": [10, 11]}, ["pass", "fail"])],
)
def test_only_a_single_result_has_a_zone_in_which_it_is_repeated(measured, verdicts):
    answer = decide("simple", {"repeat_within_percent": 20}, upper=50, **measured)
    assert [zone.verdict for zone in answer.zones] == verdicts


def test_there_is_no_risk_of_a_false_rejection_where_no_result_can_fail():
    """Less a U of 120 %, every result is below the limit."""
    answer = decide("guarded-rejection", value=10, upper=50, U_percent=120)
    assert "fail" not in [zone.verdict for zone in answer.zones]
    assert answer.false_reject_at_limit is None
