"""Robust means, for two or more laboratories (ISO 13528 C.3 and C.5.3)."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from proficiency.calc.robust.figures import Figures, Floats
from proficiency.calc.robust.spread import made

CONVERGED = 1e-9
MAX_ITERATIONS = 10_000
# Hampel's ψ, piece by piece: from, to, value at zero, slope.
_PSI = ((-4.5, -3, -4.5, -1), (-3, -1.5, -1.5, 0), (-1.5, 1.5, 0, 1), (1.5, 3, 1.5, 0), (3, 4.5, 4.5, -1))
_CORNERS = (-4.5, -3, -1.5, 1.5, 3, 4.5)


class Estimate(NamedTuple):
    centre: Fraction
    sd: float


def algorithm_a(figures: Figures) -> Estimate | None:
    """Huber's mean and sd. None where they do not settle, as with a third of the results absurdly far out."""
    values, dof = figures.about_median, len(figures) - 1
    untied = np.abs(values[values != 0])
    if not untied.size:
        return Estimate(figures.median, 0.0)
    nearest = float(untied.min())
    x, s = 0.0, made(figures) or math.hypot(*(values - values.mean())) / math.sqrt(dof)
    for _ in range(MAX_ITERATIONS):
        # In units of s, so that squares neither overflow nor vanish.
        clipped = (values.clip(x - 1.5 * s, x + 1.5 * s) - x) / s
        shift = float(clipped.sum()) / len(values)
        growth = 1.134 * math.sqrt(float(np.square(clipped - shift).sum()) / dof)
        only_ties_inside = abs(x) + 1.5 * s < nearest
        if only_ties_inside and growth < 1 and abs(x / s * (growth - 1) - shift) < CONVERGED:
            return Estimate(figures.median, 0.0)  # every further step shrinks the same picture towards the ties
        x, s = x + shift * s, growth * s
        if not s or max(abs(shift), abs(growth - 1)) < CONVERGED:
            return Estimate(figures.median + Fraction(x), s)
    return None


def hampel(figures: Figures, sd: float) -> Fraction:
    """The root of Σψ((y − x)/sd) nearest the median; the median itself where two are equally near.

    The sum is linear between the corners of ψ, so its values there give every root without iteration.
    """
    if not sd:
        return figures.median
    # The sum is zero in any gap wider than 9 sd, so the nearest root is well within this range.
    limit = 10 * (len(figures) + 1) * sd
    values = figures.about_median[np.abs(figures.about_median) <= limit] / sd
    corners = np.unique(np.append(np.add.outer(_CORNERS, np.unique(values)), 0))
    sums = _psi_sums(values, corners)
    crossed = np.flatnonzero(sums[:-1] * sums[1:] < 0)
    part = sums[crossed] / (sums[crossed] - sums[crossed + 1])
    roots = np.append(corners[sums == 0], corners[crossed] + part * (corners[crossed + 1] - corners[crossed]))
    nearest = float(roots[np.abs(roots).argmin()])
    if np.any(np.abs(roots + nearest) <= CONVERGED * abs(nearest)):
        return figures.median
    centre = figures.median + Fraction(nearest * sd)
    return centre if abs(centre) > 1e-13 * sd else Fraction(0)  # nothing can be relative to rounding noise


def _psi_sums(values: Floats, at: Floats) -> Floats:
    """Σψ(value − x) for each x, from prefix sums of the sorted values."""
    # Summing outward from the median keeps the rounding of far values away from the middle.
    middle = np.searchsorted(values, 0)
    before = np.concatenate((-np.cumsum(values[:middle][::-1])[::-1], [0], np.cumsum(values[middle:])))
    sums = np.zeros_like(at)
    for start, end, intercept, slope in _PSI:
        first, last = np.searchsorted(values, at + start), np.searchsorted(values, at + end)
        sums += (last - first) * (intercept - slope * at) + slope * (before[last] - before[first])
    # Terms can cancel over a whole stretch; rounding must not hide that it is a root.
    sums[np.abs(sums) < 1e-13 * len(values) * (1 + np.abs(at))] = 0
    return sums
