"""Outlier tests that remove the worst value and repeat (State Pharmacopoeia of Ukraine 5.3.N.1, 1.2).

The values are sorted once and their sums kept exactly, so a step costs the same however many there are,
and a statistic that equals its limit in the typed decimals does not exceed it.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import Field

from labunc.calc.decimals import as_typed
from labunc.calc.quantiles import t_one_sided
from labunc.calc.refusal import Refusal
from labunc.calc.rounding import plain
from labunc.calc.samples import INSIGNIFICANT, Summary, exact, exact_sum, root
from labunc.calc.schema import Found, Notice

OutlierTest = Literal["dixon", "three-s", "grubbs"]

TEST_NAMES = {"dixon": "Dixon's test", "three-s": "The 3s rule", "grubbs": "Grubbs' test"}
FEWEST, MOST_FOR_DIXON = 3, 10
# One-sided limits for 3 to 10 values. They have no closed form.
DIXON_LIMITS = {
    0.95: (0.941, 0.765, 0.642, 0.560, 0.507, 0.554, 0.512, 0.477),
    0.99: (0.988, 0.889, 0.780, 0.698, 0.637, 0.683, 0.635, 0.597),
}
_LOW, _HIGH = 0, 1
_MASKED_PAIR = Notice(
    code="masked-pair",
    message="The two values at an end lie closer to each other than to the next one. Such a pair can hide "
    "from Dixon's test: look at the values themselves.",
)


class OutlierStep(Found):
    test: OutlierTest = Field(title="Test", json_schema_extra={"labels": {**TEST_NAMES}})
    n: int = Field(title="Values tested")
    position: int = Field(title="Row of the suspect")  # from 1, as the analyst counts
    suspect: float = Field(title="Suspect value")
    statistic: float = Field(title="Statistic")
    critical: float = Field(title="Critical value")
    removed: bool = Field(title="Removed")


class Screening(NamedTuple):
    steps: list[OutlierStep]
    rest: Summary
    warnings: list[Notice]

    @property
    def removed(self) -> list[int]:
        """Indexes into the values, in order of removal."""
        return [step.position - 1 for step in self.steps if step.removed]


class _Remaining:
    """The values still in the sample; they leave from either end."""

    def __init__(self, values: Sequence[float]) -> None:
        self._order = sorted(range(len(values)), key=values.__getitem__)
        self._typed = [as_typed(value) for value in values]
        self._left = [0, 0]
        self._total = exact_sum(self._typed)
        self._squares = exact_sum(value * value for value in self._typed)

    @property
    def n(self) -> int:
        return len(self._order) - sum(self._left)

    def index(self, end: int, inward: int = 0) -> int:
        depth = self._left[end] + inward
        return self._order[depth if end == _LOW else -1 - depth]

    def value(self, end: int, inward: int = 0) -> Fraction:
        return Fraction(self._typed[self.index(end, inward)])

    def gap(self, end: int, inward: int = 0) -> Fraction:
        return abs(self.value(end, inward) - self.value(end, inward + 1))

    def summary(self) -> Summary:
        return Summary.from_sums(self.n, self._total, self._squares)

    def remove(self, end: int) -> None:
        value = self.value(end)
        self._total -= value
        self._squares -= value**2
        self._left[end] += 1

    def last_decimal(self) -> Fraction:
        """The finest decimal place typed; 1 for whole numbers."""
        places = (-int(value.normalize().as_tuple().exponent) for value in self._typed)
        return Fraction(1, 10 ** max(0, *places))


class _Suspect(NamedTuple):
    end: int
    statistic: float
    critical: float
    exceeds: bool


def screen(
    values: Sequence[float], test: OutlierTest, confidence: float = 0.95, resolution: float | None = None
) -> Screening:
    """Test one or more values until none is rejected. Fewer than three are left as they are."""
    if test == "dixon" and len(values) > MOST_FOR_DIXON:
        raise Refusal("values", f"Dixon's test takes 3 to 10 values; for {len(values)} use grubbs or three-s.")
    remaining = _Remaining(values)
    scale_step = exact(resolution) if resolution else remaining.last_decimal()
    steps: list[OutlierStep] = []
    warnings = []
    while remaining.n >= FEWEST:
        # No value among ten can lie 3s from their mean.
        used = "dixon" if test == "three-s" and remaining.n <= MOST_FOR_DIXON else test
        spread = remaining.value(_HIGH) - remaining.value(_LOW)
        coarse = scale_step > INSIGNIFICANT * spread
        if coarse:
            warnings.append(_coarse_scale(scale_step, spread, remaining.n))
        if not spread:
            break
        suspect = _dixon(remaining, confidence) if used == "dixon" else _furthest(remaining, used, confidence)
        first_dixon = used == "dixon" and not (steps and steps[-1].test == "dixon")
        if first_dixon and _has_masked_pair(remaining, suspect.critical):
            warnings.append(_MASKED_PAIR)
        index = remaining.index(suspect.end)
        steps.append(
            OutlierStep(
                test=used,
                n=remaining.n,
                position=index + 1,
                suspect=values[index],
                statistic=suspect.statistic,
                critical=suspect.critical,
                removed=suspect.exceeds and not coarse,
            )
        )
        if not steps[-1].removed:
            break
        remaining.remove(suspect.end)
    return Screening(steps, remaining.summary(), warnings)


def studentized_limit(n: int, tail: float) -> float:
    """What abs(x − mean)/s exceeds on one side with probability `tail`, for one given value among n."""
    t = -t_one_sided(tail, n - 2)
    return (n - 1) / math.sqrt(n * (1 + (n - 2) / t**2))


def grubbs_critical(n: int, confidence: float) -> float:
    """Two-sided, as in ISO 5725-2."""
    return studentized_limit(n, (1 - confidence) / (2 * n))


def _furthest(remaining: _Remaining, test: OutlierTest, confidence: float) -> _Suspect:
    """Grubbs' test and the 3s rule (eq. 1.13) differ only in the limit."""
    sample = remaining.summary()
    squares = [(remaining.value(end) - sample.exact_mean) ** 2 / sample.variance for end in (_LOW, _HIGH)]
    end = max((_LOW, _HIGH), key=lambda end: (squares[end], -remaining.index(end)))
    critical = grubbs_critical(sample.n, confidence) if test == "grubbs" else 3
    return _Suspect(end, root(squares[end]), critical, squares[end] > critical**2)


def _dixon(remaining: _Remaining, confidence: float) -> _Suspect:
    if confidence not in DIXON_LIMITS:
        raise Refusal("confidence", "Dixon's test, used for 10 values or fewer, has limits for 0.95 and 0.99.")
    critical = DIXON_LIMITS[confidence][remaining.n - FEWEST]
    ratios = [_dixon_ratio(remaining, end) for end in (_LOW, _HIGH)]
    end = max((_LOW, _HIGH), key=lambda end: (ratios[end], remaining.gap(end), -remaining.index(end)))
    return _Suspect(end, float(ratios[end]), critical, ratios[end] > exact(critical))


def _dixon_ratio(remaining: _Remaining, end: int, inward: int = 0) -> Fraction:
    """Equations 1.10 to 1.12: gap over range. From 8 values, the range leaves out the opposite extreme."""
    spread = abs(remaining.value(end) - remaining.value(1 - end, inward=1 if remaining.n >= 8 else 0))
    return remaining.gap(end, inward) / spread if spread else Fraction(0)


def _has_masked_pair(remaining: _Remaining, critical: float) -> bool:
    """A pair at both ends (eq. 1.12), or at one end behind a gap that would reject a single value."""
    paired = [end for end in (_LOW, _HIGH) if remaining.gap(end) < remaining.gap(end, inward=1)]
    far_out = any(_dixon_ratio(remaining, end, inward=1) > exact(critical) for end in paired)
    return remaining.n > FEWEST and (len(paired) == 2 or far_out)


def _coarse_scale(step: Fraction, spread: Fraction, n: int) -> Notice:
    return Notice(
        code="coarse-scale",
        message=f"The scale's step, {plain(float(step))}, is too coarse for {n} values with a range of "
        f"{plain(float(spread))}, so none of them is removed. If they were read more finely, give the "
        "resolution.",
    )
