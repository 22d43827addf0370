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
    """The verdicts from left to right, for the value as it is compared. `single` adds the `repeat` zones."""
    repeats = criteria.repeat_zones if single else []
    intervals = [interval for _, interval in criteria.ladder] + repeats
    edges = sorted({end for interval in intervals for end in (interval.low, interval.high)} | {-INFINITY, INFINITY})
    found: list[Zone] = []
    for low, high in pairwise(edges):
        within = high.next_minus(EXACT)
        verdict = "repeat" if any(zone.holds(within) for zone in repeats) else criteria.verdict_at(within)
        start, end = (None if edge is None else float(edge) for edge in Interval(low, high).ends)
        if found and found[-1].verdict == verdict:
            found[-1].high = end
        else:
            found.append(Zone(verdict=verdict, low=start, high=end))
    return found


def risk_at_limit(criteria: Criteria) -> RiskAtLimit:
    limits, uncertainty = criteria.limits, criteria.uncertainty
    if uncertainty is None or not uncertainty.U:
        return RiskAtLimit(None, None)

    def at_ends(interval: Interval, reachable_only: bool) -> list[float]:
        ends = zip((limits.lower, limits.upper), _before_rounding(criteria, interval), strict=True)
        return [
            conformance_probability(max(-_FAR, min(end, _FAR)), limits, uncertainty)
            for limit, end in ends
            # A relative U vanishes at zero, so a limit of zero has no risk to show.
            if limit is not None
            and uncertainty.at(min(end.copy_abs(), _FAR))
            and (end.is_finite() or not reachable_only)
        ]

    passing = at_ends(criteria.acceptance, reachable_only=False) if criteria.acceptance else []
    failing = at_ends(criteria.ladder[-1][1], reachable_only=True) if criteria.ladder else []
    return RiskAtLimit(1 - min(passing) if passing else None, max(failing, default=None))


def _before_rounding(criteria: Criteria, interval: Interval) -> list[Decimal]:
    """The ends of the results that round into an interval: half a step beyond its outermost round figures."""
    decimals = criteria.rule.round_to_decimals
    ends = [interval.low, interval.high]
    if decimals is None:
        return ends
    for side, (rounding, outward) in enumerate([(ROUND_CEILING, -1), (ROUND_FLOOR, 1)]):
        if ends[side].is_finite():
            step = ONE.scaleb(-decimals)
            last = ends[side].quantize(step, rounding, EXACT)
            excluded = interval.strict and last == ends[side]
            ends[side] = EXACT.add(last, step * (-outward if excluded else outward) / 2)
    return ends
