"""Typed decimals as whole numbers of one small step, so that ties and differences are exact and quick."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from typing import Self

import numpy as np
from numpy.typing import NDArray

from labunc.calc.decimals import as_typed

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Figures:
    """Exact numbers with one common denominator: figure i is steps[i]/scale.

    >>> Figures.typed([0.1, 0.25])
    Figures(steps=[2, 5], scale=20)
    """

    steps: list[int]
    scale: int

    @classmethod
    def typed(cls, values: Sequence[float]) -> Self:
        """Return floats as the exact decimals that were typed."""
        ratios = {value: as_typed(value).as_integer_ratio() for value in set(values)}
        denominators = {denominator for _, denominator in ratios.values()}
        scale = math.lcm(*denominators)
        steps = {}
        for value, (numerator, denominator) in ratios.items():
            steps[value] = numerator * (scale // denominator)
        return cls([steps[value] for value in values], scale)

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def _ordered(self) -> list[int]:
        return sorted(self.steps)

    def quantile(self, share: Fraction) -> Fraction:
        """Return a quantile, linear between the ordered figures as a spreadsheet's QUARTILE.INC is."""
        index, part = divmod(share * (len(self) - 1), 1)
        steps = Fraction(self._ordered[index])
        if part:
            gap = self._ordered[index + 1] - self._ordered[index]
            steps += part * gap
        return steps / self.scale

    @cached_property
    def median(self) -> Fraction:
        """The middle figure, or the mean of the middle two."""
        return self.quantile(Fraction(1, 2))

    def minus(self, centre: Fraction) -> "Figures":
        """Return each figure's exact deviation from a centre."""
        scale = math.lcm(self.scale, centre.denominator)
        factor = scale // self.scale
        shift = int(centre * scale)
        return Figures([step * factor - shift for step in self.steps], scale)

    def __abs__(self) -> "Figures":
        return Figures([abs(step) for step in self.steps], self.scale)

    def floats(self) -> list[float]:
        """Return the nearest float to each figure, in the order given."""
        return [step / self.scale for step in self.steps]

    @cached_property
    def about_median(self) -> Floats:
        """The deviations from the median, as floats in rising order.

        The median is taken off before rounding, so a large offset costs no digits.
        """
        return np.sort(self.minus(self.median).floats())


@dataclass(frozen=True)
class Laboratories:
    """All results, one laboratory after another, and how many each has."""

    results: Figures
    sizes: list[int]

    @classmethod
    def typed(cls, replicates: Sequence[Sequence[float]]) -> Self:
        """Return the laboratories, from a list of each one's results."""
        results = list(chain.from_iterable(replicates))
        sizes = [len(own_results) for own_results in replicates]
        return cls(Figures.typed(results), sizes)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def has_replicates(self) -> bool:
        """Whether any laboratory has more than one result."""
        return len(self.results) > len(self)

    @cached_property
    def means(self) -> Figures:
        """The exact mean of each laboratory."""
        if not self.has_replicates:
            return self.results
        # On a scale this many times finer, every mean is a whole number of steps.
        multiple = math.lcm(*set(self.sizes))
        steps = iter(self.results.steps)
        means = []
        for n in self.sizes:
            total = sum(islice(steps, n))
            means.append(total * (multiple // n))
        return Figures(means, self.results.scale * multiple)
