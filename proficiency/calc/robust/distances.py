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
_SLACK = 2.0**-49
_TINY = 1e-320


class Cut(NamedTuple):
    """The distribution at one distance. Distances are in steps of the results."""

    share: Fraction  # of the pairs, by weight, that are no further apart
    below: int  # the greatest distance among those pairs; zero if there are none
    above: int  # the least distance among the others; zero if there are none


def _integer_array(numbers: list[int], largest: int) -> NDArray[Any]:
    """Return 64-bit integers, or Python's unbounded ones where arithmetic up to `largest` could overflow."""
    if largest < _MACHINE_INTEGER:
        return np.array(numbers, dtype=np.int64)
    return np.array(numbers, dtype=object)


class Distances:
    """The distribution H of the distances between results of two or more laboratories (ISO 13528 C.5).

    A pair of results weighs 1/(nᵢ nⱼ), so all pairs of laboratories weigh alike. A result's *place* is its index
    when all are in rising order.
    """

    def __init__(self, labs: Laboratories) -> None:
        steps = labs.results.steps
        count = len(steps)
        p = len(labs)

        # The results in rising order, and the laboratory of each.
        order = np.array(sorted(range(count), key=steps.__getitem__))
        largest_step = max(map(abs, steps))
        self._scale = labs.results.scale
        self._points = _integer_array(steps, largest_step)[order]
        self._places = np.arange(count)
        self._lab = np.repeat(np.arange(p), labs.sizes)[order]
        self._as_floats = None
        if self._points.dtype == object:
            self._as_floats = np.array(labs.results.floats())[order]

        # Each result weighs 1/n of its laboratory, multiplied up to a whole number.
        multiple = math.lcm(*set(labs.sizes))
        weight_by_lab = _integer_array([multiple // n for n in labs.sizes], (p * multiple) ** 2)
        self._weights = weight_by_lab[self._lab]
        self._weight_before = np.concatenate(([0], np.cumsum(self._weights)))
        self._total_weight = multiple**2 * p * (p - 1) // 2

        # Sorted by laboratory and then by place, a laboratory's own results within reach are a run too.
        self._has_replicates = labs.has_replicates
        self._by_lab = np.argsort(self._lab, kind="stable")
        self._lab_keys = self._lab[self._by_lab] * count + self._by_lab

        # For each place, the nearest on either side that belongs to another laboratory.
        borders = np.flatnonzero(np.diff(self._lab, prepend=-1, append=-1))
        run_lengths = np.diff(borders)
        self._other_before = np.repeat(borders[:-1] - 1, run_lengths)
        self._other_after = np.repeat(borders[1:], run_lengths)

    def cut(self, distance: int) -> Cut:
        """Return H at a distance, and the distances that occur on either side of it."""
        ends = self._reach(distance)
        return Cut(self._share(ends), self._below(ends), self._above(ends))

    def quantile(self, share: Fraction) -> int:
        """Return the least distance within which at least this share of the pairs lie."""
        ties = self.cut(0)
        if ties.share >= share:
            return 0
        low = ties.above
        high = int(self._points[-1] - self._points[0])
        while low < high:
            # The geometric mean closes in quickly even where a blunder is many powers of ten out.
            ends = self._reach(math.isqrt(low * high))
            if self._share(ends) >= share:
                high = self._below(ends)
            else:
                low = self._above(ends)
        return low

    def _reach(self, distance: int) -> Indexes:
        """Return, for each result, the place of the first one that is more than the distance above it."""
        ends: Indexes
        floats = self._as_floats
        if floats is None:
            ends = np.searchsorted(self._points, self._points + distance, side="right")
            return ends
        # Unbounded integers are slow to search, so floats settle all but the close calls.
        span = distance / self._scale
        targets = floats + span
        slack = (np.abs(floats) + span) * _SLACK + _TINY
        ends = np.searchsorted(floats, targets - slack)
        close = np.append(floats, np.inf)[ends] <= targets + slack
        ends[close] = np.searchsorted(self._points, self._points[close] + distance, side="right")
        return ends

    def _share(self, ends: Indexes) -> Fraction:
        """Return the share of the pairs, by weight, that are within reach."""
        weight_in_reach = self._weight_before[ends] - self._weight_before[1:]
        weight = self._weights @ weight_in_reach
        if self._has_replicates:
            # Take off the pairs within one laboratory.
            end_keys = self._lab_keys - self._by_lab + ends[self._by_lab]
            own_in_reach = np.searchsorted(self._lab_keys, end_keys) - self._places - 1
            weight -= self._weights[self._by_lab] ** 2 @ own_in_reach
        return Fraction(int(weight), self._total_weight)

    def _below(self, ends: Indexes) -> int:
        """Return the greatest distance between laboratories that is within reach; zero if there is none."""
        last = ends - 1
        same_lab = self._lab[last] == self._lab
        partners = np.where(same_lab, self._other_before[last], last)
        gaps = self._gaps(partners, partners > self._places)
        if not gaps.size:
            return 0
        return int(gaps.max())

    def _above(self, ends: Indexes) -> int:
        """Return the least distance between laboratories that is out of reach; zero if there is none."""
        first = np.minimum(ends, len(ends) - 1)
        same_lab = self._lab[first] == self._lab
        partners = np.where(same_lab, self._other_after[first], ends)
        gaps = self._gaps(partners, partners < len(ends))
        if not gaps.size:
            return 0
        return int(gaps.min())

    def _gaps(self, partners: Indexes, exist: NDArray[np.bool_]) -> NDArray[Any]:
        """Return the distance from each result to its partner, for those that have one."""
        return np.asarray(self._points[partners[exist]] - self._points[exist])
