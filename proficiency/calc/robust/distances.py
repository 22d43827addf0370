"""The distribution of distances between results of different laboratories, without forming the pairs.

In sorted results, those within a distance of each one are a run, found by binary search; prefix sums give
the run's weight. So one point of the distribution takes n log n time and linear memory, and a quantile is
found by bisection on the distance. Distances and weights are whole numbers: nothing is rounded.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from proficiency.calc.robust.figures import Laboratories

Indexes = NDArray[np.intp]

_MACHINE_INTEGER = 2**61  # a figure plus a distance still fits in 64 bits
# More than the error of a float sum: relative, and absolute for the smallest floats.
_SLACK, _TINY = 2.0**-49, 1e-320


class Cut(NamedTuple):
    """The distribution at one distance. Distances are in steps of the results."""

    share: Fraction  # of the pairs, by weight, that are no further apart
    below: int  # the greatest distance among those pairs; zero if there are none
    above: int  # the least distance among the others; zero if there are none


def _whole(numbers: list[int], largest: int) -> NDArray[Any]:
    """Python's unbounded integers take over where the arithmetic could overflow."""
    return np.array(numbers, dtype=np.int64 if largest < _MACHINE_INTEGER else object)


class Distances:
    """For two or more laboratories. A pair of results weighs 1/(nᵢ nⱼ), so all pairs of laboratories weigh alike."""

    def __init__(self, labs: Laboratories) -> None:
        steps, p, common = labs.results.steps, len(labs), math.lcm(*set(labs.sizes))
        order = np.array(sorted(range(len(steps)), key=steps.__getitem__))
        lab = np.repeat(np.arange(p), labs.sizes)[order]
        self._scale = labs.results.scale
        self._points = _whole(steps, max(map(abs, steps)))[order]
        self._rough = np.array(labs.results.floats())[order] if self._points.dtype == object else None
        self._places = np.arange(len(steps))
        self._weights = _whole([common // n for n in labs.sizes], (p * common) ** 2)[lab]
        self._weight_before = np.concatenate(([0], np.cumsum(self._weights)))
        self._total = common**2 * p * (p - 1) // 2
        self._lab = lab
        self._has_replicates = labs.has_replicates
        # Sorted by laboratory and then by place, a laboratory's own results within reach are a run too.
        self._by_lab = np.argsort(lab, kind="stable")
        self._lab_keys = lab[self._by_lab] * len(steps) + self._by_lab
        # For each place, the nearest on either side that belongs to another laboratory.
        borders = np.flatnonzero(np.diff(lab, prepend=-1, append=-1))
        self._other_before = np.repeat(borders[:-1] - 1, np.diff(borders))
        self._other_after = np.repeat(borders[1:], np.diff(borders))

    def cut(self, distance: int) -> Cut:
        ends = self._reach(distance)
        return Cut(self._share(ends), self._below(ends), self._above(ends))

    def quantile(self, share: Fraction) -> int:
        """The least distance within which at least this share of the pairs lie."""
        ties = self.cut(0)
        if ties.share >= share:
            return 0
        low, high = ties.above, int(self._points[-1] - self._points[0])
        while low < high:
            # The geometric mean closes in quickly even where a blunder is many powers of ten out.
            ends = self._reach(math.isqrt(low * high))
            if self._share(ends) >= share:
                high = self._below(ends)
            else:
                low = self._above(ends)
        return low

    def _reach(self, distance: int) -> Indexes:
        """For each result, the place of the first one that is more than the distance above it."""
        ends: Indexes
        if self._rough is None:
            ends = np.searchsorted(self._points, self._points + distance, side="right")
            return ends
        # Unbounded integers are slow to search, so floats settle all but the close calls.
        span = distance / self._scale
        targets, slack = self._rough + span, (np.abs(self._rough) + span) * _SLACK + _TINY
        ends = np.searchsorted(self._rough, targets - slack)
        close = np.append(self._rough, np.inf)[ends] <= targets + slack
        ends[close] = np.searchsorted(self._points, self._points[close] + distance, side="right")
        return ends

    def _share(self, ends: Indexes) -> Fraction:
        weight = self._weights @ (self._weight_before[ends] - self._weight_before[1:])
        if self._has_replicates:
            limits = self._lab_keys - self._by_lab + ends[self._by_lab]
            own = np.searchsorted(self._lab_keys, limits) - self._places - 1
            weight -= self._weights[self._by_lab] ** 2 @ own
        return Fraction(int(weight), self._total)

    def _below(self, ends: Indexes) -> int:
        last = ends - 1
        partners = np.where(self._lab[last] == self._lab, self._other_before[last], last)
        gaps = self._gaps(partners, partners > self._places)
        return int(gaps.max()) if gaps.size else 0

    def _above(self, ends: Indexes) -> int:
        first = np.minimum(ends, len(ends) - 1)
        partners = np.where(self._lab[first] == self._lab, self._other_after[first], ends)
        gaps = self._gaps(partners, partners < len(ends))
        return int(gaps.min()) if gaps.size else 0

    def _gaps(self, partners: Indexes, exist: NDArray[np.bool_]) -> NDArray[Any]:
        return np.asarray(self._points[partners[exist]] - self._points[exist])
