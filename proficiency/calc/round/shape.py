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
    """Silverman's rule with a robust sd, but wide enough to smooth over the rounding of the results."""
    return max(0.9 * sd / math.pow(len(figures), 0.2), 0.6 * _rounding_step(figures))


def _rounding_step(figures: Figures) -> float:
    """Where only some laboratories round coarsely, their step shows as the spacing of the commonest values."""
    counts = Counter(figures.steps)
    often = max(2, max(counts.values()) / 3)
    common = sorted(step for step, count in counts.items() if count >= often)
    if not common:
        return 0.0
    gap = _least_gap(common)
    is_round = str(Fraction(gap, figures.scale)).replace("1/", "").rstrip("0") in ("1", "2", "5")
    return (gap if is_round else _least_gap(sorted(counts))) / figures.scale


def _least_gap(ordered: list[int]) -> int:
    return min((high - low for low, high in pairwise(ordered)), default=0)


def _kernel(distances: Floats) -> Floats:
    return np.exp(-np.square(distances) / 2)


def find_humps(figures: Figures, width: float) -> list[float]:
    """The two humps in rising order, or nothing where chance and rounding explain the shape."""
    values = figures.about_median
    # In bandwidths. Empty stretches are shortened, so that one grid serves however far apart the groups lie.
    places = _REACH + np.concatenate(([0], np.cumsum(np.minimum(np.diff(values) / width, 2 * _REACH))))
    counts = np.bincount(np.rint(places * _BINS).astype(int), minlength=int((places[-1] + _REACH) * _BINS) + 2)
    curve = np.convolve(counts, _kernel(np.linspace(-_REACH, _REACH, 2 * _REACH * _BINS + 1)), mode="same")
    top, inner = int(curve.argmax()), curve[1:-1]
    peaks = 1 + np.flatnonzero((inner > curve[:-2]) & (inner >= curve[2:]) & (inner >= LEAST_SHARE * curve[top]))
    for peak in sorted(peaks, key=lambda peak: -curve[peak])[:10]:
        low, high = sorted((top, int(peak)))
        valley = low + int(curve[low : high + 1].argmin())
        if curve[valley] <= HIGHEST_VALLEY * curve[peak] and _stands_out(places, peak / _BINS, valley / _BINS):
            return [float(figures.median) + float(np.interp(at / _BINS, places, values)) for at in (low, high)]
    return []


def _stands_out(places: Floats, peak: float, valley: float) -> bool:
    beyond = np.mean(places > valley if peak > valley else places < valley)
    excess = _kernel(places - peak) - _kernel(places - valley)
    return bool(beyond >= LEAST_SHARE and excess.sum() >= LEAST_SIGNIFICANCE * np.linalg.norm(excess))


def kernel_density(figures: Figures, width: float, humps: list[float]) -> KernelDensity:
    """Over the body of the results and any humps; a far blunder would otherwise flatten the picture."""
    median, values = float(figures.median), figures.about_median
    reach = width * 12 * math.pow(len(values), 0.2)  # about ten standard deviations
    marks = [0.0, *(hump - median for hump in humps), *values[[(len(values) - 1) // 2, len(values) // 2]]]
    shown = values[(values >= min(marks) - reach) & (values <= max(marks) + reach)]
    width = max(width, float(shown[-1] - shown[0]) / (CURVE_POINTS - 7))  # no narrower than the points are apart
    x = np.linspace(-3, (shown[-1] - shown[0]) / width + 3, CURVE_POINTS)
    places, counts = np.unique(np.round((shown - shown[0]) / width * 32) / 32, return_counts=True)
    y = _kernel(np.subtract.outer(x, places)) @ counts / (len(values) * width * math.sqrt(2 * math.pi))
    return KernelDensity(
        bandwidth=width, x=(median + shown[0] + x * width).tolist(), y=y.tolist(), outside=len(values) - len(shown)
    )
