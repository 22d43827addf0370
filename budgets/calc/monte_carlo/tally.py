"""Summing up trials without keeping them: moments, a histogram, and the two tails.

A coverage interval at probability p has one end among the lowest 1 − p of the values and the other
among the highest 1 − p, so the middle can be let go, and both intervals are still exact.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from budgets.calc.budget.covariance import Vector

BINS = 80
_MERGED = 32  # up to so many sorted tails, merging them is quicker than sorting afresh


class Bounds(NamedTuple):
    """What the first block shows: where the tails surely begin, and what the histogram should span."""

    centre: float
    low_cut: float
    high_cut: float
    start: float
    width: float  # of one bin

    @classmethod
    def from_pilot(cls, values: Vector, probability: float) -> "Bounds":
        ordered, count, tail = np.sort(values), len(values), 1 - probability
        # Eight standard errors of margin: the chance of cutting a tail short is about 10⁻¹⁵.
        keep = math.ceil(count * tail + 8 * math.sqrt(count * tail) + 40)
        cuts = (ordered[keep], ordered[-1 - keep]) if 2 * keep < count - 2 else (math.inf, math.inf)
        edge = int(count * min(tail / 4, 0.005))
        low, high = ordered[edge], ordered[-1 - edge]
        start, stop = max(ordered[0], low - (high - low) / 4), min(ordered[-1], high + (high - low) / 4)
        return cls(float(ordered[count // 2]), float(cuts[0]), float(cuts[1]), float(start), (stop - start) / BINS)


class Block(NamedTuple):
    """What is kept of one block. Sums are about the pilot's median, so an offset costs no digits."""

    trials: int
    valid: int  # trials with a value
    total: float
    squares: float
    low: Vector  # both tails are in order
    high: Vector
    counts: NDArray[np.intp]

    @classmethod
    def of(cls, values: Vector, bounds: Bounds) -> "Block":
        trials, values = len(values), finite(values)
        with np.errstate(all="ignore"):
            shifted = values - bounds.centre
            total, squares = float(shifted.sum()), float(np.einsum("i,i", shifted, shifted))
            shifted += bounds.centre - bounds.start + bounds.width
            shifted /= bounds.width or 1
        bins = np.clip(shifted, 0, BINS + 1, out=shifted).astype(np.intp)
        counts = np.bincount(bins, minlength=BINS + 2)[1:-1]
        low, high = values.compress(values < bounds.low_cut), values.compress(values > bounds.high_cut)
        low.sort()
        high.sort()
        return cls(trials, len(values), total, squares, low, high, counts)


def finite(values: Vector) -> Vector:
    has_value = np.isfinite(values)
    return values if has_value.all() else values[has_value]


class Summary(NamedTuple):
    mean: float
    u: float
    symmetric: tuple[float, float]
    shortest: tuple[float, float]


def summarise(blocks: list[Block], bounds: Bounds, probability: float) -> Summary:
    """JCGM 101 7.6 and 7.7."""
    count = sum(block.valid for block in blocks)
    shift = math.fsum(block.total for block in blocks) / count
    variance = (math.fsum(block.squares for block in blocks) - count * shift**2) / (count - 1)
    # Interval r runs from the r-th value in order to the one `covered` places above it.
    covered = min(int(probability * count + 0.5), count - 1)
    choices = count - covered
    low = _sorted([block.low for block in blocks])
    if math.isinf(bounds.low_cut):  # everything was kept
        starts, ends = low[:choices], low[-choices:]
    else:  # values that tie with a cut were left out of the tail, and are put back here
        high = _sorted([block.high for block in blocks])
        starts = _padded(low[:choices], (0, choices - len(low)), bounds.low_cut)
        ends = _padded(high[-choices:], (choices - len(high), 0), bounds.high_cut)
    symmetric, shortest = (choices - 1) // 2, int(np.argmin(ends - starts))
    return Summary(
        bounds.centre + shift,
        math.sqrt(max(variance, 0)),
        (float(starts[symmetric]), float(ends[symmetric])),
        (float(starts[shortest]), float(ends[shortest])),
    )


def _sorted(parts: list[Vector]) -> Vector:
    if len(parts) == 1:
        return parts[0]
    joined = np.concatenate(parts)
    joined.sort(kind="stable" if len(parts) <= _MERGED else None)
    return joined


def _padded(tail: Vector, missing: tuple[int, int], cut: float) -> Vector:
    return np.pad(tail, missing, constant_values=cut) if max(missing) > 0 else tail
