"""Robust means, for two or more laboratories (ISO 13528 C.3 and C.5.3)."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from proficiency.calc.robust.figures import Figures, Floats
from proficiency.calc.robust.spread import made

CONVERGED = 1e-9
MAX_ITERATIONS = 10_000
# Hampel's ψ(q) = intercept + slope × q, piece by piece. Beyond ± 4.5 it is zero.
_PSI = (
    # from, to, intercept, slope
    (-4.5, -3, -4.5, -1),
    (-3, -1.5, -1.5, 0),
    (-1.5, 1.5, 0, 1),
    (1.5, 3, 1.5, 0),
    (3, 4.5, 4.5, -1),
)
_CORNERS = (-4.5, -3, -1.5, 1.5, 3, 4.5)


class Estimate(NamedTuple):
    """A robust mean and its standard deviation."""

    centre: Fraction
    sd: float


def algorithm_a(figures: Figures) -> Estimate | None:
    """Return the robust mean x* and standard deviation s* of Algorithm A (ISO 13528 C.3).

    Start from the median and MADe. Clip the values to x* ± 1.5 s*, take their mean as the new x* and 1.134 times
    their sd as the new s*, and repeat. Return None where these do not settle, as with a third of the results
    absurdly far out.
    """
    values = figures.about_median
    p = len(values)
    untied = np.abs(values[values != 0])  # the distances of those that differ from the median
    if not untied.size:
        return Estimate(figures.median, 0.0)
    nearest_untied = float(untied.min())

    x = 0.0  # x*, measured from the median
    s = made(figures)
    if not s:  # more than half of the values are the same, so start from the plain sd
        deviations = values - values.mean()
        s = math.hypot(*deviations) / math.sqrt(p - 1)

    for _ in range(MAX_ITERATIONS):
        delta = 1.5 * s
        clipped = values.clip(x - delta, x + delta)
        # From x* and in units of s*, so that squares neither overflow nor vanish.
        scaled = (clipped - x) / s
        shift = float(scaled.sum()) / p  # (new x* − x*)/s*
        sum_of_squares = float(np.square(scaled - shift).sum())
        growth = 1.134 * math.sqrt(sum_of_squares / (p - 1))  # new s*/s*

        only_ties_inside = abs(x) + delta < nearest_untied
        if only_ties_inside and growth < 1:
            # Once x* shrinks in step with s*, each further step is the same but smaller, and both end at the ties.
            drift = abs(x / s * (growth - 1) - shift)
            if drift < CONVERGED:
                return Estimate(figures.median, 0.0)

        x = x + shift * s
        s = growth * s
        change = max(abs(shift), abs(growth - 1))
        if s == 0 or change < CONVERGED:
            return Estimate(figures.median + Fraction(x), s)
    return None


def hampel(figures: Figures, sd: float) -> Fraction:
    """Return Hampel's robust mean: the root x of Σψ((y − x)/sd) that is nearest the median (ISO 13528 C.5.3).

    Where two roots are equally near, it is the median itself.
    """
    if not sd:
        return figures.median
    # The sum is zero in any gap wider than 9 sd, so the nearest root is well within this range.
    limit = 10 * (len(figures) + 1) * sd
    deviations = figures.about_median
    values = deviations[np.abs(deviations) <= limit] / sd

    roots = _psi_roots(values)
    nearest = float(roots[np.abs(roots).argmin()])
    has_mirror_image = np.any(np.abs(roots + nearest) <= CONVERGED * abs(nearest))
    if has_mirror_image:
        return figures.median
    centre = figures.median + Fraction(nearest * sd)
    if abs(centre) > 1e-13 * sd:
        return centre
    return Fraction(0)  # it is only rounding noise, and nothing can be relative to that


def _psi_roots(values: Floats) -> Floats:
    """Return each x at which Σψ(value − x) is zero.

    The sum is linear between the corners of ψ, so its values there give every root without iteration.
    """
    corners = np.add.outer(_CORNERS, np.unique(values))
    corners = np.unique(np.append(corners, 0))  # in rising order, with the median among them
    sums = _psi_sums(values, corners)
    at_corners = corners[sums == 0]

    # Interpolate between each two neighbouring corners where the sum changes sign.
    left = np.flatnonzero(sums[:-1] * sums[1:] < 0)
    right = left + 1
    part_of_the_way = sums[left] / (sums[left] - sums[right])
    between_corners = corners[left] + part_of_the_way * (corners[right] - corners[left])
    return np.append(at_corners, between_corners)


def _psi_sums(values: Floats, at: Floats) -> Floats:
    """Return Σψ(value − x) for each x of `at`, from running sums of the sorted values."""
    # Summing outward from the median keeps the rounding of far values away from the middle.
    middle = np.searchsorted(values, 0)
    downward = np.cumsum(values[:middle][::-1])
    upward = np.cumsum(values[middle:])
    running_sum = np.concatenate((-downward[::-1], [0], upward))

    sums = np.zeros_like(at)
    for start, end, intercept, slope in _PSI:
        # The values from `first` up to `last` lie on this piece of ψ.
        first = np.searchsorted(values, at + start)
        last = np.searchsorted(values, at + end)
        count = last - first
        total = running_sum[last] - running_sum[first]
        sums += count * (intercept - slope * at) + slope * total
    # Terms can cancel over a whole stretch; rounding must not hide that it is a root.
    noise = 1e-13 * len(values) * (1 + np.abs(at))
    sums[np.abs(sums) < noise] = 0
    return sums
