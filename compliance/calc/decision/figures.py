"""The figures of a decision, as the decimals that were typed.

Sums and products are exact. A quotient is taken once, last, and correctly rounded to 50 digits, so two
quotients that are equal as fractions are equal here: 4 at 56 % recovery ties with 4/(1 − 0.44).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import reduce
from typing import Literal, NamedTuple, Self

from compliance.calc.limits import as_decimal, check_limits
from labunc.calc.decimals import as_typed
from labunc.calc.numerals import read_number
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.schema import LARGEST

Qualifier = Literal["<", ">"]

EXACT = Context(prec=2000)  # holds any sum of products of a few floats
QUOTIENT = Context(prec=50)
ZERO, ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")
_LARGEST, _SMALLEST = as_typed(LARGEST), Decimal("1e-324")


def divided(above: Decimal, below: Decimal) -> Decimal:
    return above if below == 1 else QUOTIENT.divide(above, below)


def hundredth(percent: Decimal) -> Decimal:
    return percent.scaleb(-2, EXACT)


def check_figure(path: str, number: Decimal | None) -> None:
    """Callers of the core bypass the input model, so the core keeps its own door."""
    if number and not (number.is_finite() and _SMALLEST <= number.copy_abs() <= _LARGEST):
        raise Refusal(path, f"{quoted(number)} is too large or too small to calculate with.")


class Interval(NamedTuple):
    """A stretch of the value axis. An open side is infinite; `strict` leaves out the ends."""

    low: Decimal
    high: Decimal
    strict: bool = False

    def holds(self, value: Decimal) -> bool:
        return self.low < value < self.high if self.strict else self.low <= value <= self.high

    def covers(self, other: "Interval") -> bool:
        return all(
            self.holds(end) or (end.is_infinite() and end in (self.low, self.high)) for end in (other.low, other.high)
        )

    def meets(self, other: "Interval") -> bool:
        low, high = max(self.low, other.low), min(self.high, other.high)
        return not Interval(low, high, self.strict or other.strict).is_empty

    @property
    def is_empty(self) -> bool:
        return self.low > self.high or (self.low == self.high and (self.strict or self.low.is_infinite()))

    @property
    def ends(self) -> tuple[Decimal | None, Decimal | None]:
        """None on an open side."""
        return (self.low if self.low.is_finite() else None, self.high if self.high.is_finite() else None)


@dataclass(frozen=True, slots=True)
class Limits:
    lower: Decimal | None = None
    upper: Decimal | None = None
    strict: bool = False

    def __post_init__(self) -> None:
        check_figure("lower", self.lower)
        check_figure("upper", self.upper)
        check_limits(self.lower, self.upper)

    @property
    def given(self) -> list[Decimal]:
        return [limit for limit in (self.lower, self.upper) if limit is not None]

    def moved_in(self, band: Decimal = ZERO) -> Interval:
        """Each limit moved inward by a guard band, or outward by a negative one."""
        return Interval(
            -INFINITY if self.lower is None else EXACT.add(self.lower, band),
            INFINITY if self.upper is None else EXACT.subtract(self.upper, band),
            self.strict,
        )


@dataclass(frozen=True, slots=True)
class Uncertainty:
    """The expanded uncertainty of the corrected result: in its unit, or with `percent` in percent of its size."""

    U: Decimal
    percent: bool = False
    k: Decimal = Decimal(2)
    dof: float | None = None

    def __post_init__(self) -> None:
        check_figure(self.path, self.U)
        check_figure("k", self.k)
        if self.U < 0:
            raise Refusal(self.path, "An uncertainty cannot be negative.")
        if self.k <= 0:
            raise Refusal("k", "Must be greater than 0.")
        if self.dof is not None and not self.dof >= 1:
            raise Refusal("dof", "Must be 1 or more.")

    @property
    def path(self) -> str:
        return "U_percent" if self.percent else "U"

    def at(self, value: Decimal) -> Decimal:
        return EXACT.multiply(hundredth(self.U), value.copy_abs()) if self.percent else self.U

    def inside(self, limits: Limits, factor: Decimal) -> Interval:
        """The results that lie factor × their own U inside the limits; outside, for a negative factor."""
        band = EXACT.multiply(factor, self.U)
        if not self.percent:
            return limits.moved_in(band)
        share = hundredth(band)
        return Interval(
            -INFINITY if limits.lower is None else _below(limits.lower.copy_negate(), share).copy_negate(),
            INFINITY if limits.upper is None else _below(limits.upper, share),
            limits.strict,
        )


def _below(upper: Decimal, share: Decimal) -> Decimal:
    """The x at which x + share × abs(x) reaches an upper limit, on the limit's own side of zero.

    From a share of 100 % the band can grow as fast as the result moves, and then there is no such x.
    """
    if not upper:
        return INFINITY if share <= -1 else -INFINITY if share > 1 else ZERO
    slope = EXACT.add(ONE, share) if upper > 0 else EXACT.subtract(ONE, share)
    return divided(upper, slope) if slope > 0 else INFINITY.copy_sign(upper)


class Reading(NamedTuple):
    """What was measured: one result, or the sum of `n` of them. A qualifier makes their mean a bound."""

    total: Decimal
    n: int = 1
    qualifier: Qualifier | None = None
    per: int = 1  # a further divisor, so that a change of unit costs no digit

    @classmethod
    def of(cls, entries: Sequence[Decimal | float | str], path: str = "value") -> Self:
        """From results such as 1.5, `1,5` or `<0.01`. The mean of `<1` and 3 is `<2`."""
        if not entries:
            raise Refusal(path, "Give at least one result.")
        return cls.mean_of([_entry(entry, path) for entry in entries], path)

    @classmethod
    def mean_of(cls, read: Sequence[tuple[Decimal, Qualifier | None]], path: str) -> Self:
        if len(read) == 1:
            return cls(read[0][0], 1, read[0][1])
        qualifiers = {qualifier for _, qualifier in read if qualifier}
        if len(qualifiers) > 1:
            raise Refusal(path, "Results with < and with > have no mean that could be judged.")
        return cls(reduce(EXACT.add, (number for number, _ in read)), len(read), next(iter(qualifiers), None))


def split_qualifier(text: str) -> tuple[Qualifier | None, str]:
    """`<0.01` is < and 0.01."""
    text = text.strip()
    qualifier: Qualifier | None = "<" if text.startswith("<") else ">" if text.startswith(">") else None
    return qualifier, text[1:] if qualifier else text


def _entry(entry: Decimal | float | str, path: str) -> tuple[Decimal, Qualifier | None]:
    qualifier: Qualifier | None = None
    if isinstance(entry, str):
        qualifier, figure = split_qualifier(entry)
        try:
            number = read_number(figure)
        except ValueError as error:
            raise Refusal(path, f"{error} Give a result such as 1.5, <0.01 or >200.") from None
    else:
        number = as_decimal(entry) if isinstance(entry, float) else Decimal(entry)
    check_figure(path, number)
    return number, qualifier
