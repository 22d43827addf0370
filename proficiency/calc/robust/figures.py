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
    """Figure i is exactly steps[i]/scale."""

    steps: list[int]
    scale: int

    @classmethod
    def typed(cls, values: Sequence[float]) -> Self:
        ratios = {value: as_typed(value).as_integer_ratio() for value in set(values)}
        scale = math.lcm(*{below for _, below in ratios.values()})
        steps = {value: above * (scale // below) for value, (above, below) in ratios.items()}
        return cls([steps[value] for value in values], scale)

    def __len__(self) -> int:
        return len(self.steps)

    @cached_property
    def _ordered(self) -> list[int]:
        return sorted(self.steps)

    def quantile(self, share: Fraction) -> Fraction:
        """Linear between the ordered figures, as a spreadsheet's QUARTILE.INC."""
        index, part = divmod(share * (len(self) - 1), 1)
        low, high = self._ordered[index], self._ordered[index + bool(part)]
        return (low + part * (high - low)) / self.scale

    @cached_property
    def median(self) -> Fraction:
        return self.quantile(Fraction(1, 2))

    def minus(self, centre: Fraction) -> "Figures":
        scale = math.lcm(self.scale, centre.denominator)
        factor, shift = scale // self.scale, int(centre * scale)
        return Figures([step * factor - shift for step in self.steps], scale)

    def __abs__(self) -> "Figures":
        return Figures([abs(step) for step in self.steps], self.scale)

    def floats(self) -> list[float]:
        return [step / self.scale for step in self.steps]

    @cached_property
    def about_median(self) -> Floats:
        """In rising order. The median is taken off before rounding, so a large offset costs no digits."""
        return np.sort(self.minus(self.median).floats())


@dataclass(frozen=True)
class Laboratories:
    """All results, one laboratory after another, and how many each has."""

    results: Figures
    sizes: list[int]

    @classmethod
    def typed(cls, replicates: Sequence[Sequence[float]]) -> Self:
        return cls(Figures.typed(list(chain.from_iterable(replicates))), [len(each) for each in replicates])

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def has_replicates(self) -> bool:
        return len(self.results) > len(self)

    @cached_property
    def means(self) -> Figures:
        if not self.has_replicates:
            return self.results
        common, steps = math.lcm(*set(self.sizes)), iter(self.results.steps)
        return Figures([sum(islice(steps, n)) * (common // n) for n in self.sizes], self.results.scale * common)
