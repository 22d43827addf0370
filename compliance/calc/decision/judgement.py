"""The verdict on one result. Plain decimals in and out, cheap enough for a batch."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Literal, NamedTuple

from compliance.calc.decision.criteria import Criteria
from compliance.calc.decision.figures import (
    EXACT,
    INFINITY,
    ONE,
    Interval,
    Qualifier,
    Reading,
    check_figure,
    divided,
    hundredth,
)
from compliance.calc.decision.probability import conformance_probability
from compliance.calc.decision.rules import VERDICTS, CriticalDifferenceRule, ProbabilityRule, Verdict
from labunc.calc.refusal import Refusal
from labunc.calc.schema import Notice

Situation = Literal["inside", "inside-within-U", "outside-within-U", "outside"]

SITUATIONS: dict[Situation, str] = {
    "inside": "Inside the limits",
    "inside-within-U": "Inside, but within U of a limit",
    "outside-within-U": "Outside, but within U of a limit",
    "outside": "Outside the limits",
}
_ZERO_UNCERTAINTY = Notice(
    code="zero-uncertainty", message="The uncertainty of this result is zero, so it was judged as if it were exact."
)
_CENSORED_AT_ZERO = Notice(
    code="lower-limit-of-zero",
    message="A result given with < could lie below the lower limit of zero. If the quantity cannot be "
    "negative, leave that limit out.",
)


class Judgement(NamedTuple):
    verdict: Verdict
    value: Decimal  # what was compared: the mean, corrected and rounded. With a qualifier, the corrected bound.
    unrounded: Decimal
    qualifier: Qualifier | None
    n: int
    recovery_percent: Decimal | None
    U: Decimal | None
    conformance_probability: float | None
    situation: Situation | None
    warnings: list[Notice]


def judge(criteria: Criteria, reading: Reading, recovery_percent: Decimal | None = None) -> Judgement:
    """Correct the mean for recovery, round it if the rule says so, and compare it exactly."""
    rule, uncertainty = criteria.rule, criteria.uncertainty
    unrounded = value = corrected(reading, recovery_percent)
    warnings = criteria.warnings + _count_differs(criteria, reading.n)
    expanded = probability = None
    if reading.qualifier:
        verdict, situation = _judge_range(criteria, _allowed(criteria, unrounded, reading.qualifier), reading.n)
        if verdict == "inconclusive" and reading.qualifier == "<" and criteria.limits.lower == 0:
            warnings.append(_CENSORED_AT_ZERO)
    else:
        value = rounded(criteria, unrounded)
        verdict, situation = criteria.verdict_at(value), _situation(criteria, value)
        if reading.n == 1 and any(zone.holds(value) for zone in criteria.repeat_zones):
            verdict = "repeat"
        elif value != unrounded and (otherwise := criteria.verdict_at(unrounded)) != verdict:
            message = f"Rounding decided this verdict. Unrounded, it would be: {VERDICTS[otherwise].lower()}."
            warnings.append(Notice(code="rounding-decides", message=message))
        if uncertainty:
            # Rounding tells nothing about the true value; it applies only where the probability is compared.
            estimate = value if isinstance(rule, ProbabilityRule) else unrounded
            expanded = uncertainty.at(estimate)
            probability = conformance_probability(estimate, criteria.limits, uncertainty)
            if not expanded:
                warnings.append(_ZERO_UNCERTAINTY)
    if rule.min_results and reading.n < rule.min_results:
        verdict = "repeat"
    return Judgement(
        verdict,
        value,
        unrounded,
        reading.qualifier,
        reading.n,
        recovery_percent,
        expanded,
        probability,
        situation,
        warnings,
    )


def rounded(criteria: Criteria, value: Decimal) -> Decimal:
    decimals = criteria.rule.round_to_decimals
    return value if decimals is None else EXACT.plus(value.quantize(ONE.scaleb(-decimals), ROUND_HALF_UP, EXACT))


def corrected(reading: Reading, recovery_percent: Decimal | None = None) -> Decimal:
    """The mean, divided by the recovery."""
    divisor = Decimal(reading.n * reading.per)
    if recovery_percent is not None:
        check_figure("recovery_percent", recovery_percent)
        if recovery_percent <= 0:
            raise Refusal("recovery_percent", "Must be greater than 0.")
        divisor = EXACT.multiply(divisor, hundredth(recovery_percent))
    value = divided(reading.total, divisor)
    check_figure("value", value)
    return value


def _situation(criteria: Criteria, value: Decimal) -> Situation:
    if criteria.clear.holds(value):
        return "inside"
    if not criteria.doubtful.holds(value):
        return "outside"
    return "inside-within-U" if criteria.limits.moved_in().holds(value) else "outside-within-U"


def _allowed(criteria: Criteria, bound: Decimal, qualifier: Qualifier) -> Interval:
    """Every value that a censored result stands for, as it would be compared. The bound is not one of them."""
    if qualifier == "<":
        return Interval(-INFINITY, rounded(criteria, bound.next_minus(EXACT)))
    return Interval(rounded(criteria, bound.next_plus(EXACT)), INFINITY)


def _judge_range(criteria: Criteria, allowed: Interval, n: int) -> tuple[Verdict, Situation | None]:
    situation: Situation | None = None
    if criteria.clear.covers(allowed):
        situation = "inside"
    elif not allowed.meets(criteria.doubtful):
        situation = "outside"
    if n == 1 and any(map(allowed.meets, criteria.repeat_zones)):
        return "inconclusive", situation
    if criteria.acceptance and criteria.acceptance.covers(allowed):
        return "pass", situation
    return "inconclusive" if any(allowed.meets(interval) for _, interval in criteria.ladder) else "fail", situation


def _count_differs(criteria: Criteria, n: int) -> list[Notice]:
    """A single value may be a mean already, so only several values can contradict the rule."""
    rule = criteria.rule
    if n == 1 or not isinstance(rule, CriticalDifferenceRule) or n == rule.n:
        return []
    return [Notice(code="count-differs", message=f"The critical difference is for a mean of {rule.n}, not of {n}.")]
