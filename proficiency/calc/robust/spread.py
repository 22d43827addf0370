"""Robust standard deviations, for two or more laboratories (ISO 13528 C.2 and C.5)."""

import math
from fractions import Fraction

from labunc.calc.quantiles import t_one_sided
from proficiency.calc.robust.distances import Distances
from proficiency.calc.robust.figures import Figures, Laboratories

# Qn's corrections for 2 to 12 results.
_FEW = (0.3994, 0.9937, 0.5132, 0.8440, 0.6122, 0.8588, 0.6699, 0.8734, 0.7201, 0.8891, 0.7574)


def made(figures: Figures) -> float:
    """The scaled median absolute deviation."""
    return float(Fraction("1.483") * abs(figures.minus(figures.median)).median)


def niqr(figures: Figures) -> float:
    """The normalised interquartile range."""
    return float(Fraction("0.7413") * (figures.quantile(Fraction(3, 4)) - figures.quantile(Fraction(1, 4))))


def qn(figures: Figures) -> float:
    """Rousseeuw and Croux's estimator: the k-th smallest distance between two figures, scaled."""
    p = len(figures)
    share = Fraction(math.comb(p // 2 + 1, 2), math.comb(p, 2))
    distance = Distances(Laboratories(figures, [1] * p)).quantile(share)
    return 2.21914 * qn_correction(p) * (distance / figures.scale)


def qn_correction(p: int) -> float:
    if p <= 12:
        return _FEW[p - 2]
    r = (1.6019 - 2.128 / p - 5.172 / p**2) / p if p % 2 else (3.6756 + 1.965 / p + 6.987 / p**2 - 77 / p**3) / p
    return 1 / (1 + r)


def q_method(labs: Laboratories) -> float:
    """The reproducibility standard deviation of single results; it allows for ties and uses every replicate."""
    distances = Distances(labs)
    ties = distances.cut(0).share
    if ties == 1:
        return 0.0
    quartile = _inverse_g(distances, (1 + 3 * ties) / 4) / labs.results.scale
    return float(quartile) / (math.sqrt(2) * t_one_sided(0.625 + 0.375 * float(ties)))


def _inverse_g(distances: Distances, target: Fraction) -> Fraction:
    """G lags half a jump behind H, so it reaches the target just before or just after the jump where H does."""

    def g(jump: int) -> Fraction:
        return (distances.cut(jump).share + distances.cut(jump - 1).share) / 2 if jump else Fraction(0)

    jump = distances.quantile(target)
    at_jump = g(jump)
    neighbour = distances.cut(jump - 1).below if at_jump >= target else distances.cut(jump).above
    return jump + (neighbour - jump) * (target - at_jump) / (g(neighbour) - at_jump)
