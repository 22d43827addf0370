"""The statistics of the rows read so far, and whether a further figure is one of them."""

import math
from statistics import median

from labunc.tables.figures import Figure

_NOISE = 1e-9  # of floating point, relative
_MOST_FOR_A_MEDIAN = 5000


class Tally:
    """A running count, mean and sum of squares, by Welford's method."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.mean = self.squares = 0.0
        self.lowest = self.step = math.inf
        self.highest = -math.inf

    def add(self, figure: Figure) -> None:
        """Take one more figure into the tally."""
        self.values.append(figure.value)
        difference = figure.value - self.mean
        self.mean += difference / len(self.values)
        self.squares += difference * (figure.value - self.mean)
        self.lowest = min(self.lowest, figure.value)
        self.highest = max(self.highest, figure.value)
        self.step = min(self.step, figure.step)

    @property
    def count(self) -> int:
        """The number of figures."""
        return len(self.values)

    @property
    def sd(self) -> float:
        """Their sample standard deviation. It needs two figures or more."""
        return math.sqrt(max(self.squares, 0) / (self.count - 1))

    def statistic(self, figure: Figure) -> str | None:
        """Return the name of the statistic that a figure equals, to the digits that it shows."""
        if self.count < 2:
            return None
        if figure.value == self.count:
            return "count"
        for name, value in self._statistics():
            if self._shows(figure, name, value):
                return name
        return None

    def _statistics(self) -> list[tuple[str, float]]:
        population_sd = self.sd * math.sqrt(1 - 1 / self.count)
        statistics = [
            ("mean", self.mean),
            ("sum", self.mean * self.count),
            ("standard deviation", self.sd),
            ("standard deviation", population_sd),
            ("standard error", self.sd / math.sqrt(self.count)),
            ("variance", self.sd * self.sd),
            ("range", self.highest - self.lowest),
        ]
        if self.mean:
            relative = self.sd / abs(self.mean)
            statistics.append(("relative standard deviation", 100 * relative))
            statistics.append(("relative standard deviation", relative))
        if self.count <= _MOST_FOR_A_MEDIAN:
            statistics.append(("median", median(self.values)))
        statistics += [("minimum", self.lowest), ("maximum", self.highest)]
        return statistics

    def _shows(self, figure: Figure, name: str, value: float) -> bool:
        """Return whether a figure is this value, rounded."""
        if figure.value == 0 and value != 0:  # any small spread would round to it
            return False
        tolerance = figure.step / 2 + _NOISE * abs(value)
        if figure.step < self.step and name in ("mean", "standard deviation"):
            tolerance += min(self.step / 4, abs(value) / 20)  # it may come from more digits than the rows show
        return abs(figure.value - value) <= tolerance

    def is_outside(self, figure: Figure, times: float) -> bool:
        """Return whether a figure lies beyond the values, by more than so many times their range."""
        if self.count < 2:
            return False
        margin = times * max(self.highest - self.lowest, self.step)
        return not self.lowest - margin <= figure.value <= self.highest + margin
