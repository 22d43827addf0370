"""Robust standard deviations, for two or more laboratories (ISO 13528 C.2 and C.5)."""

import math
from fractions import Fraction

from labunc.calc.quantiles import t_one_sided
from proficiency.calc.robust.distances import Distances
from proficiency.calc.robust.figures import Figures, Laboratories

# Qn's corrections for 2 to 12 results.
_FEW = (0.3994, 0.9937, 0.5132, 0.8440, 0.6122, 0.8588, 0.6699, 0.8734, 0.7201, 0.8891, 0.7574)


def made(figures: Figures) -> float:
    """Return the scaled median absolute deviation: MADe = 1.483 × median(abs(x − median))."""
    distances = abs(figures.minus(figures.median))
    return float(Fraction("1.483") * distances.median)


def niqr(figures: Figures) -> float:
    """Return the normalised interquartile range: nIQR = 0.7413 (Q3 − Q1)."""
    q1 = figures.quantile(Fraction(1, 4))
    q3 = figures.quantile(Fraction(3, 4))
    return float(Fraction("0.7413") * (q3 - q1))


def qn(figures: Figures) -> float:
    """Return Rousseeuw and Croux's Qn: the k-th smallest distance between two figures, scaled.

    With h = p // 2 + 1, k is the number of pairs among h figures.
    """
    p = len(figures)
    h = p // 2 + 1
    k = math.comb(h, 2)
    pairs = math.comb(p, 2)
    distances = Distances(Laboratories(figures, [1] * p))
    kth_distance = distances.quantile(Fraction(k, pairs)) / figures.scale
    return 2.21914 * qn_correction(p) * kth_distance


def qn_correction(p: int) -> float:
    """Return the factor that removes the bias of Qn for p results: tabulated up to 12, and 1/(1 + r) beyond."""
    if p <= 12:
        return _FEW[p - 2]
    if p % 2 == 1:
        r = (1.6019 - 2.128 / p - 5.172 / p**2) / p
    else:
        series = 3.6756 + 1.965 / p + 6.987 / p**2
        r = (series - 77 / p**3) / p
    return 1 / (1 + r)


def q_method(labs: Laboratories) -> float:
    """Return the reproducibility standard deviation of single results, by the Q method.

    It allows for ties and uses every replicate. With H the distribution of the distances between laboratories,
    and G its interpolation:

        s* = G⁻¹(0.25 + 0.75 H(0)) / (√2 Φ⁻¹(0.625 + 0.375 H(0)))
    """
    distances = Distances(labs)
    ties = distances.cut(0).share  # H(0)
    if ties == 1:
        return 0.0
    quartile = _inverse_g(distances, (1 + 3 * ties) / 4) / labs.results.scale
    z = t_one_sided(0.625 + 0.375 * float(ties))
    return float(quartile) / (math.sqrt(2) * z)


def _inverse_g(distances: Distances, target: Fraction) -> Fraction:
    """Return the distance, in steps, at which G reaches the target. G is linear between the jumps of H."""

    def g(jump: int) -> Fraction:
        """Return G at a jump of H: the mean of H at it and just before it. G(0) is zero."""
        if jump == 0:
            return Fraction(0)
        return (distances.cut(jump).share + distances.cut(jump - 1).share) / 2

    # G lags half a jump behind H, so it reaches the target just before or just after the jump where H does.
    jump = distances.quantile(target)
    at_jump = g(jump)
    neighbour = distances.cut(jump - 1).below if at_jump >= target else distances.cut(jump).above
    part_of_the_way = (target - at_jump) / (g(neighbour) - at_jump)
    return jump + (neighbour - jump) * part_of_the_way
