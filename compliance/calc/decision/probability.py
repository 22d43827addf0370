"""Conformance probability (JCGM 106, section 7), and the results at which it reaches a minimum."""

import math
from decimal import Decimal
from functools import lru_cache

from scipy import special

from compliance.calc.decision.figures import EXACT, INFINITY, QUOTIENT, Interval, Limits, Uncertainty, hundredth
from compliance.calc.roots import crossing
from labunc.calc.decimals import denoised
from labunc.calc.quantiles import t_one_sided

NOWHERE = Interval(INFINITY, -INFINITY)


def _cdf(z: float, dof: float | None) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2 if dof is None else float(special.stdtr(dof, z))


def _between(low: float, high: float, dof: float | None) -> float:
    """Taken from the nearer tail, so that a small probability keeps its digits."""
    if low > 0:
        low, high = -high, -low
    return max(_cdf(high, dof) - _cdf(low, dof), 0.0)


def conformance_probability(value: Decimal, limits: Limits, uncertainty: Uncertainty) -> float:
    """The share of a normal or t distribution about the result, of scale U/k, that lies within the limits."""
    expanded = uncertainty.at(value)
    if not expanded:
        return float(limits.moved_in().holds(value))
    u = QUOTIENT.divide(expanded, uncertainty.k)

    def z(limit: Decimal) -> float:
        return float(QUOTIENT.divide(QUOTIENT.subtract(limit, value), u))

    low = -math.inf if limits.lower is None else z(limits.lower)
    high = math.inf if limits.upper is None else z(limits.upper)
    return _between(low, high, uncertainty.dof)


def likely_to_conform(limits: Limits, uncertainty: Uncertainty, minimum: float) -> Interval:
    """The results whose conformance probability is `minimum` or more. With two limits, both tails count."""
    if not uncertainty.U:
        return limits.moved_in()
    dof = uncertainty.dof
    z = _quantile(minimum, dof)
    if limits.lower is not None and limits.upper is not None:
        if uncertainty.percent:
            rsd = float(QUOTIENT.divide(hundredth(uncertainty.U), uncertainty.k))
            return _relative(float(limits.lower), float(limits.upper), rsd, minimum, dof)._replace(strict=limits.strict)
        tolerance = EXACT.subtract(limits.upper, limits.lower)
        width = float(QUOTIENT.divide(EXACT.multiply(tolerance, uncertainty.k), uncertainty.U))
        if _between(-width / 2, width / 2, dof) < minimum:
            return NOWHERE
        if _between(-z, width - z, dof) < minimum and _cdf(z - width, dof) > 1e-16 * minimum:
            z = crossing(
                lambda band: _between(-band, width - band, dof) - minimum, width / 2, min(z - width / 2, -1e-9)
            )
    return uncertainty.inside(limits, QUOTIENT.divide(denoised(z), uncertainty.k))


@lru_cache(maxsize=256)
def _quantile(probability: float, dof: float | None) -> float:
    z = 0.0 if probability == 0.5 else t_one_sided(probability, dof)  # SciPy's median of t is not quite zero
    if not math.isfinite(z):
        raise OverflowError("The quantile is beyond a float.")
    return z


@lru_cache(maxsize=1024)
def _relative(lower: float, upper: float, rsd: float, minimum: float, dof: float | None) -> Interval:
    """Where u is a share of the result, the two guard bands differ: walk out from the likeliest result."""
    if upper <= 0:
        mirrored = _relative(-upper, -lower, rsd, minimum, dof)
        return Interval(mirrored.high.copy_negate(), mirrored.low.copy_negate())

    def margin(x: float) -> float:
        if not x:
            return float(lower <= 0) - minimum
        return _between((lower - x) / abs(x) / rsd, (upper - x) / abs(x) / rsd, dof) - minimum

    if lower <= 0:
        # Just below a lower limit of zero the probability is that of one tail, however near the result is.
        low = crossing(margin, 0, lower or -upper) if lower or _cdf(-1 / rsd, dof) > minimum else 0.0
        high = crossing(margin, 0, upper) if lower or _cdf(1 / rsd, dof) > minimum else 0.0
        return Interval(denoised(low), denoised(high))
    best = _likeliest(lower, upper, rsd, dof)
    if margin(best) < 0:
        return NOWHERE
    low = math.exp(crossing(lambda log: margin(math.exp(log)), math.log(best), -1))
    return Interval(denoised(low), denoised(crossing(margin, best, best)))


def _likeliest(lower: float, upper: float, rsd: float, dof: float | None) -> float:
    """The result between zero and the middle at which limit × density is the same at both positive limits."""

    def log_density(z: float) -> float:
        return -z * z / 2 if dof is None else -(dof + 1) * math.log(math.hypot(1, z / math.sqrt(dof)))

    def falling(log: float) -> float:
        at_upper, at_lower = (log_density((limit / math.exp(log) - 1) / rsd) for limit in (upper, lower))
        slope = math.log(upper / lower) + at_upper - at_lower
        if not math.isfinite(slope):
            raise OverflowError("The densities are beyond a float.")
        return slope

    middle = (lower + upper) / 2
    return middle if falling(math.log(middle)) <= 0 else math.exp(crossing(falling, math.log(middle), -1))
