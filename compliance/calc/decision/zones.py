"""What a rule does along the value axis, for a picture, and the risk that it runs at its limits."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from itertools import pairwise
from typing import NamedTuple

from pydantic import Field

from compliance.calc.decision.criteria import Criteria
from compliance.calc.decision.figures import EXACT, INFINITY, ONE, Interval
from compliance.calc.decision.probability import conformance_probability
from compliance.calc.decision.rules import VERDICT_LABELS, Verdict
from labunc.calc.schema import Found

_FAR = Decimal("1e200")  # stands in for infinity, where a relative U keeps a verdict from ever ending


class Zone(Found):
    verdict: Verdict = Field(title="Verdict", json_schema_extra=VERDICT_LABELS)
    low: float | None = Field(title="From")
    high: float | None = Field(title="To")


class RiskAtLimit(NamedTuple):
    """Specific risks (JCGM 106 9.3.2) at the worse limit. None without U, or where no result gets that verdict."""

    false_accept: float | None  # that the last result to pass does not conform
    false_reject: float | None  # that the first result to fail does conform


def zones(criteria: Criteria, single: bool = False) -> list[Zone]:
    """Return the verdicts from left to right, for the value as it is compared. `single` adds the `repeat` zones."""
    repeat_zones = []
    if single:
        repeat_zones = criteria.repeat_zones
    intervals = [interval for _, interval in criteria.ladder] + repeat_zones
    edges: set[Decimal] = set()
    for interval in intervals:
        edges.update((interval.low, interval.high))
    edges.update((-INFINITY, INFINITY))

    merged: list[Zone] = []
    for low, high in pairwise(sorted(edges)):
        # The verdict is the same all the way between two edges, so one value tells it.
        value = high.next_minus(EXACT)
        verdict = criteria.verdict_at(value)
        if any(zone.holds(value) for zone in repeat_zones):
            verdict = "repeat"
        if merged and merged[-1].verdict == verdict:
            merged[-1].high = _float_or_none(high)
        else:
            merged.append(Zone(verdict=verdict, low=_float_or_none(low), high=_float_or_none(high)))
    return merged


def _float_or_none(edge: Decimal) -> float | None:
    if edge.is_finite():
        return float(edge)
    return None


def risk_at_limit(criteria: Criteria) -> RiskAtLimit:
    """Return the risks of a wrong verdict on the last result to pass, and on the first to fail."""
    limits = criteria.limits
    uncertainty = criteria.uncertainty
    if uncertainty is None or not uncertainty.U:
        return RiskAtLimit(None, None)

    def probabilities_at_ends(interval: Interval, reachable_only: bool) -> list[float]:
        """Return the conformance probability at each end of an interval that has a limit on its side."""
        probabilities = []
        ends = _before_rounding(criteria, interval)
        for limit, end in zip((limits.lower, limits.upper), ends, strict=True):
            if limit is None:
                continue
            if reachable_only and end.is_infinite():
                continue
            # A relative U vanishes at zero, so a limit of zero has no risk to show.
            if not uncertainty.at(min(end.copy_abs(), _FAR)):
                continue
            result = max(-_FAR, min(end, _FAR))
            probabilities.append(conformance_probability(result, limits, uncertainty))
        return probabilities

    false_accept = false_reject = None
    if criteria.acceptance:
        last_to_pass = probabilities_at_ends(criteria.acceptance, reachable_only=False)
        if last_to_pass:
            false_accept = 1 - min(last_to_pass)
    if criteria.ladder:
        _, not_failing = criteria.ladder[-1]
        first_to_fail = probabilities_at_ends(not_failing, reachable_only=True)
        false_reject = max(first_to_fail, default=None)
    return RiskAtLimit(false_accept, false_reject)


def _before_rounding(criteria: Criteria, interval: Interval) -> list[Decimal]:
    """Return the ends of the results that round into an interval: half a step beyond its outermost round figures."""
    decimals = criteria.rule.round_to_decimals
    if decimals is None:
        return [interval.low, interval.high]
    step = ONE.scaleb(-decimals)

    def unrounded(end: Decimal, round_inward: str, step_outward: Decimal) -> Decimal:
        if end.is_infinite():
            return end
        round_figure = end.quantize(step, round_inward, EXACT)
        if interval.strict and round_figure == end:
            # The end itself is left out, so the outermost round figure is a whole step further in.
            return EXACT.add(round_figure, -step_outward / 2)
        return EXACT.add(round_figure, step_outward / 2)

    return [unrounded(interval.low, ROUND_CEILING, -step), unrounded(interval.high, ROUND_FLOOR, step)]
