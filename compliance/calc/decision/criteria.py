"""A rule applied to given limits and uncertainty: all that does not depend on the result."""

from decimal import Decimal, localcontext
from typing import NamedTuple, Self

from compliance.calc.decision.figures import EXACT, ONE, ZERO, Interval, Limits, Uncertainty, hundredth
from compliance.calc.decision.rules import Ladder, Rule, Verdict
from compliance.calc.limits import typed
from labunc.calc.decimals import as_typed
from labunc.calc.refusal import Refusal
from labunc.calc.schema import Notice

_NONE_GIVEN = Uncertainty(ZERO)
_ABOVE_ONE, _BELOW_ONE = Limits(lower=ONE), Limits(upper=ONE)
_NO_ACCEPTANCE_ZONE = Notice(
    code="no-acceptance-zone",
    message="The uncertainty is so large beside the limits that the guard bands leave no result that would pass.",
)
_OVER_100_PERCENT = Notice(
    code="uncertainty-exceeds-result",
    message="The uncertainty or its guard band is as large as the result itself, so some verdicts cannot be "
    "reached however far the result moves. Near zero, give U in the unit of the result.",
)


class Criteria(NamedTuple):
    """Build it with `of`, once for all the results that share its rule, limits and uncertainty."""

    rule: Rule
    limits: Limits
    uncertainty: Uncertainty | None
    ladder: Ladder  # without the verdicts that no result can get
    clear: Interval  # the results at least U inside the limits
    doubtful: Interval  # the results at most U outside them
    repeat_zones: list[Interval]  # for a single result
    warnings: list[Notice]

    @classmethod
    def of(cls, rule: Rule, limits: Limits, uncertainty: Uncertainty | None = None) -> Self:
        if uncertainty is None and rule.needs_uncertainty:
            raise Refusal("U", "This decision rule needs the uncertainty: give U, in the result's unit or in percent.")
        known = uncertainty or _NONE_GIVEN
        clear, doubtful = known.inside(limits, ONE), known.inside(limits, -ONE)
        warnings = _unmet_caps(rule, limits, known)
        ladder: Ladder = [("inconclusive", doubtful)] if warnings else rule.ladder(limits, known)
        if ladder[0][1].is_empty:
            warnings.append(_NO_ACCEPTANCE_ZONE)
        if known.percent and _band_outgrows_result(rule, known):
            warnings.append(_OVER_100_PERCENT)
        ladder = [rung for rung in ladder if not rung[1].is_empty]
        return cls(rule, limits, uncertainty, ladder, clear, doubtful, _repeat_zones(rule, limits), warnings)

    @property
    def acceptance(self) -> Interval | None:
        """The results that pass; None where none does."""
        return self.ladder[0][1] if self.ladder and self.ladder[0][0] == "pass" else None

    def verdict_at(self, value: Decimal) -> Verdict:
        """For a value already corrected and rounded, `repeat` aside."""
        for verdict, interval in self.ladder:
            if interval.holds(value):
                return verdict
        return "fail"


def _band_outgrows_result(rule: Rule, uncertainty: Uncertainty) -> bool:
    """Such a band leaves no result inside a positive lower limit, or none outside a positive upper one."""
    if uncertainty.U >= 100:
        return True
    return (
        rule.ladder(_ABOVE_ONE, uncertainty)[0][1].is_empty
        or rule.ladder(_BELOW_ONE, uncertainty)[-1][1].high.is_infinite()
    )


def _unmet_caps(rule: Rule, limits: Limits, uncertainty: Uncertainty) -> list[Notice]:
    """A relative U is taken at the limit, so that a cap is met for all results or for none."""
    demands = []
    if rule.min_ratio is not None and not _meets_ratio(as_typed(rule.min_ratio), limits, uncertainty):
        demands.append(f"a tolerance of at least {typed(rule.min_ratio)} times 2U")
    cap = rule.max_U_percent_of_limit
    if cap is not None and not _meets_cap(as_typed(cap), limits, uncertainty):
        demands.append(f"a U of at most {typed(cap)} % of the limit")
    if not demands:
        return []
    message = f"The uncertainty is too large for this rule, which asks for {' and '.join(demands)}. No result can pass."
    return [Notice(code="uncertainty-too-large", message=message)]


def _meets_ratio(ratio: Decimal, limits: Limits, uncertainty: Uncertainty) -> bool:
    if limits.lower is None or limits.upper is None:
        raise Refusal(
            "rule.min_ratio",
            "A ratio of tolerance to uncertainty needs both a lower and an upper limit. With one limit, "
            "use max_U_percent_of_limit.",
        )
    with localcontext(EXACT):
        return limits.upper - limits.lower >= ratio * 2 * max(map(uncertainty.at, limits.given))


def _meets_cap(percent: Decimal, limits: Limits, uncertainty: Uncertainty) -> bool:
    sizes = [limit.copy_abs() for limit in limits.given if limit]
    if not sizes:
        raise Refusal("rule.max_U_percent_of_limit", "The limit is zero, so U cannot be a percentage of it.")
    return all(uncertainty.at(size) <= EXACT.multiply(hundredth(percent), size) for size in sizes)


def _repeat_zones(rule: Rule, limits: Limits) -> list[Interval]:
    if rule.repeat_within_percent is None:
        return []
    share = hundredth(as_typed(rule.repeat_within_percent))
    with localcontext(EXACT):
        return [Interval(limit - share * abs(limit), limit + share * abs(limit)) for limit in limits.given]
