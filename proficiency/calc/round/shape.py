"""The shape of the results: a Gaussian kernel density (ISO 13528 10.3), and whether it has two humps."""

import math
from collections import Counter
from fractions import Fraction
from itertools import pairwise

import numpy as np

from proficiency.calc.robust.figures import Figures, Floats
from proficiency.calc.round.result import KernelDensity

CURVE_POINTS = 201
# What a second hump needs. The last is set by simulation, to keep false alarms on normal results rare.
LEAST_SHARE = 0.1  # of the results beyond the valley, and of the main hump's height
HIGHEST_VALLEY = 0.6  # of the second hump's height
LEAST_SIGNIFICANCE = 2.1  # standard errors by which the hump stands above the valley
_BINS = 4  # to a bandwidth
_REACH = 4  # bandwidths, beyond which a kernel is taken as zero


def bandwidth(figures: Figures, sd: float) -> float:
    """Return the kernel's width: Silverman's 0.9 s/p^0.2, but wide enough to smooth over the results' rounding."""
    silverman = 0.9 * sd / math.pow(len(figures), 0.2)
    return max(silverman, 0.6 * _rounding_step(figures))


def _rounding_step(figures: Figures) -> float:
    """Return the step to which the results seem to be rounded; zero where no value is repeated.

    Where only some laboratories round coarsely, their step shows as the spacing of the commonest values.
    """
    counts = Counter(figures.steps)
    often = max(2, max(counts.values()) / 3)
    commonest = sorted(step for step, count in counts.items() if count >= often)
    if not commonest:
        return 0.0
    gap = _least_gap(commonest)
    if not _is_round(Fraction(gap, figures.scale)):
        gap = _least_gap(sorted(counts))
    return gap / figures.scale


def _is_round(step: Fraction) -> bool:
    """Return whether a step is 1, 2 or 5 times a power of ten, such as 20 or 0.05, which is 1/20."""
    whole_or_reciprocal = str(step).replace("1/", "")
    return whole_or_reciprocal.rstrip("0") in ("1", "2", "5")


def _least_gap(ordered: list[int]) -> int:
    return min((high - low for low, high in pairwise(ordered)), default=0)


def _kernel(distances: Floats) -> Floats:
    """Return the Gaussian kernel, with a height of 1, at distances in bandwidths."""
    return np.exp(-np.square(distances) / 2)


def find_humps(figures: Figures, width: float) -> list[float]:
    """Return the two modes of bimodal results in rising order; none where chance and rounding explain the shape."""
    values = figures.about_median
    # In bandwidths. Empty stretches are shortened, so that one grid serves however far apart the groups lie.
    gaps = np.minimum(np.diff(values) / width, 2 * _REACH)
    places = _REACH + np.concatenate(([0], np.cumsum(gaps)))
    curve = _binned_density(places)

    def value_at(bin_index: int) -> float:
        from_median = np.interp(bin_index / _BINS, places, values)
        return float(figures.median) + float(from_median)

    top = int(curve.argmax())
    for peak in _highest_peaks(curve):
        low, high = sorted((top, peak))
        valley = low + int(curve[low : high + 1].argmin())
        is_deep = curve[valley] <= HIGHEST_VALLEY * curve[peak]
        if is_deep and _stands_out(places, peak / _BINS, valley / _BINS):
            return [value_at(low), value_at(high)]
    return []


def _binned_density(places: Floats) -> Floats:
    """Return the kernel density, not normalised, on a grid of `_BINS` points to a bandwidth."""
    bins = np.rint(places * _BINS).astype(int)
    grid_length = int((places[-1] + _REACH) * _BINS) + 2
    counts = np.bincount(bins, minlength=grid_length)
    kernel = _kernel(np.linspace(-_REACH, _REACH, 2 * _REACH * _BINS + 1))
    return np.convolve(counts, kernel, mode="same")


def _highest_peaks(curve: Floats) -> list[int]:
    """Return where the ten highest peaks are, from the highest down, of those that could be a hump."""
    inner = curve[1:-1]
    rises_to = inner > curve[:-2]
    falls_from = inner >= curve[2:]
    high_enough = inner >= LEAST_SHARE * curve.max()
    peaks = 1 + np.flatnonzero(rises_to & falls_from & high_enough)
    by_height = sorted(map(int, peaks), key=lambda peak: -curve[peak])
    return by_height[:10]


def _stands_out(places: Floats, peak: float, valley: float) -> bool:
    """Return whether enough results lie beyond the valley, and the peak stands significantly above it."""
    beyond_valley = places > valley if peak > valley else places < valley
    share_beyond = np.mean(beyond_valley)
    excess = _kernel(places - peak) - _kernel(places - valley)  # what each result adds to the difference in height
    standard_error = np.linalg.norm(excess)
    return bool(share_beyond >= LEAST_SHARE and excess.sum() >= LEAST_SIGNIFICANCE * standard_error)


def kernel_density(figures: Figures, width: float, humps: list[float]) -> KernelDensity:
    """Return the density over the body of the results and any humps; a far blunder would flatten the picture."""
    median = float(figures.median)
    values = figures.about_median
    p = len(values)

    # Show what lies within about ten standard deviations of the middle or of a hump.
    reach = width * 12 * math.pow(p, 0.2)
    middle_two = [values[(p - 1) // 2], values[p // 2]]
    humps_about_median = [hump - median for hump in humps]
    centres = [0.0, *humps_about_median, *middle_two]
    lowest = min(centres) - reach
    highest = max(centres) + reach
    shown = values[(values >= lowest) & (values <= highest)]
    start = shown[0]
    span = shown[-1] - start

    width = max(width, float(span) / (CURVE_POINTS - 7))  # no narrower than the points are apart
    # From here on, places are in bandwidths from the first result shown.
    grid = np.linspace(-3, span / width + 3, CURVE_POINTS)
    rounded_places = np.round((shown - start) / width * 32) / 32  # so that many results share one kernel
    places, counts = np.unique(rounded_places, return_counts=True)
    heights = _kernel(np.subtract.outer(grid, places)) @ counts
    density = heights / (p * width * math.sqrt(2 * math.pi))
    x = median + start + grid * width
    return KernelDensity(bandwidth=width, x=x.tolist(), y=density.tolist(), outside=p - len(shown))
