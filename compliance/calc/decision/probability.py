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
    """Return the probability below z: of Student's t, or of the normal distribution where `dof` is None."""
    if dof is None:
        return math.erfc(-z / math.sqrt(2)) / 2
    return float(special.stdtr(dof, z))


def _between(low: float, high: float, dof: float | None) -> float:
    """Return the probability between two values of z, from the nearer tail so that a small one keeps its digits."""
    if low > 0:
        low, high = -high, -low
    return max(_cdf(high, dof) - _cdf(low, dof), 0.0)


def conformance_probability(value: Decimal, limits: Limits, uncertainty: Uncertainty) -> float:
    """Return the probability that the true value is within the limits: Φ((upper − x)/u) − Φ((lower − x)/u).

    Here u = U/k, and Φ is the normal distribution, or Student's t where the degrees of freedom are given.
    """
    expanded = uncertainty.at(value)
    if not expanded:
        return float(limits.moved_in().holds(value))
    u = QUOTIENT.divide(expanded, uncertainty.k)

    def z(limit: Decimal) -> float:
        distance = QUOTIENT.subtract(limit, value)
        return float(QUOTIENT.divide(distance, u))

    z_lower = -math.inf
    z_upper = math.inf
    if limits.lower is not None:
        z_lower = z(limits.lower)
    if limits.upper is not None:
        z_upper = z(limits.upper)
    return _between(z_lower, z_upper, uncertainty.dof)


def likely_to_conform(limits: Limits, uncertainty: Uncertainty, minimum: float) -> Interval:
    """Return the results whose conformance probability is `minimum` or more. With two limits, both tails count."""
    if not uncertainty.U:
        return limits.moved_in()
    dof = uncertainty.dof
    z = _quantile(minimum, dof)  # the guard band for one limit, in units of u

    if limits.lower is not None and limits.upper is not None:
        if uncertainty.percent:
            rsd = float(QUOTIENT.divide(hundredth(uncertainty.U), uncertainty.k))
            interval = _with_relative_u(float(limits.lower), float(limits.upper), rsd, minimum, dof)
            return interval._replace(strict=limits.strict)
        tolerance = EXACT.subtract(limits.upper, limits.lower)
        width = float(QUOTIENT.divide(EXACT.multiply(tolerance, uncertainty.k), uncertainty.U))  # tolerance/u
        at_middle = _between(-width / 2, width / 2, dof)
        if at_middle < minimum:
            return NOWHERE
        z = _band_for_two_tails(z, width, minimum, dof)

    multiple_of_U = QUOTIENT.divide(denoised(z), uncertainty.k)
    return uncertainty.inside(limits, multiple_of_U)


def _band_for_two_tails(one_tail_band: float, width: float, minimum: float, dof: float | None) -> float:
    """Return the guard band, widened for the tail beyond the far limit. The bands and `width` are in units of u."""

    def probability(band: float) -> float:
        return _between(-band, width - band, dof)

    far_tail = _cdf(one_tail_band - width, dof)
    if probability(one_tail_band) < minimum and far_tail > 1e-16 * minimum:  # a smaller tail is lost in a float
        middle = width / 2
        step_outward = min(one_tail_band - middle, -1e-9)
        return crossing(lambda band: probability(band) - minimum, middle, step_outward)
    return one_tail_band


@lru_cache(maxsize=256)
def _quantile(probability: float, dof: float | None) -> float:
    if probability == 0.5:
        return 0.0  # SciPy's median of t is not quite zero
    z = t_one_sided(probability, dof)
    if not math.isfinite(z):
        raise OverflowError("The quantile is beyond a float.")
    return z


@lru_cache(maxsize=1024)
def _with_relative_u(lower: float, upper: float, rsd: float, minimum: float, dof: float | None) -> Interval:
    """Return the results that reach the minimum probability, where u is `rsd` times the result.

    The two guard bands then differ, and each end is found by searching outward from the likeliest result.
    """
    if upper <= 0:
        mirrored = _with_relative_u(-upper, -lower, rsd, minimum, dof)
        return Interval(mirrored.high.copy_negate(), mirrored.low.copy_negate())

    def margin(x: float) -> float:
        """Return how far the conformance probability of the result x is above the minimum."""
        if x == 0:  # u is zero too
            return float(lower <= 0) - minimum
        z_lower = (lower - x) / abs(x) / rsd
        z_upper = (upper - x) / abs(x) / rsd
        return _between(z_lower, z_upper, dof) - minimum

    if lower < 0:  # zero lies between the limits, and is certain to conform
        low = crossing(margin, 0, lower)
        high = crossing(margin, 0, upper)
    elif lower == 0:
        # Beside a lower limit of zero the probability is that of one tail, however near the result is.
        low = high = 0.0
        if _cdf(-1 / rsd, dof) > minimum:
            low = crossing(margin, 0, -upper)
        if _cdf(1 / rsd, dof) > minimum:
            high = crossing(margin, 0, upper)
    else:
        likeliest = _likeliest(lower, upper, rsd, dof)
        if margin(likeliest) < 0:
            return NOWHERE
        # Searching down in logarithms cannot step past zero.
        log_low = crossing(lambda log_x: margin(math.exp(log_x)), math.log(likeliest), -1)
        low = math.exp(log_low)
        high = crossing(margin, likeliest, likeliest)
    return Interval(denoised(low), denoised(high))


def _likeliest(lower: float, upper: float, rsd: float, dof: float | None) -> float:
    """Return the result that is likeliest to conform to two positive limits, where u is `rsd` times the result.

    It lies between zero and the middle, where limit × density is the same at both limits.
    """

    def log_density(limit: float, x: float) -> float:
        """Return the logarithm of the density at a limit, for the result x, without its constant term."""
        z = (limit / x - 1) / rsd
        if dof is None:
            return -z * z / 2
        return -(dof + 1) * math.log(math.hypot(1, z / math.sqrt(dof)))

    def log_ratio(log_x: float) -> float:
        """Return the logarithm of limit × density at the upper limit over that at the lower."""
        x = math.exp(log_x)
        at_upper = log_density(upper, x)
        at_lower = log_density(lower, x)
        logarithm = math.log(upper / lower) + at_upper - at_lower
        if not math.isfinite(logarithm):
            raise OverflowError("The densities are beyond a float.")
        return logarithm

    middle = (lower + upper) / 2
    log_middle = math.log(middle)
    if log_ratio(log_middle) <= 0:
        return middle
    return math.exp(crossing(log_ratio, log_middle, -1))
