"""Specification limits, and the checks and wording that go with them."""

from collections.abc import Sequence
from decimal import Decimal

from labunc.calc.refusal import Refusal
from labunc.calc.rounding import plain

Figure = float | Decimal


def check_limits(lower: Figure | None, upper: Figure | None) -> None:
    if lower is None and upper is None:
        raise Refusal("upper", "Give a lower limit, an upper limit or both.")
    if lower is not None and upper is not None and lower >= upper:
        raise Refusal("lower", f"The lower limit, {typed(lower)}, must be below the upper, {typed(upper)}.")


def typed(number: Figure) -> str:
    """A figure with every digit that can have been typed."""
    return plain(float(number), 15)


def with_unit(number: Figure, unit: str, digits: int = 6) -> str:
    """Return a figure and its unit, for a message."""
    return f"{plain(float(number), digits)} {unit}".rstrip()


def as_written(number: Decimal) -> str:
    """A typed decimal with its trailing zeros, which tell how finely it was set or measured."""
    return f"{number:f}" if -9 <= number.adjusted() <= 12 else typed(number)


def as_decimal(number: float) -> Decimal:
    """A float has no trailing zeros to keep: 4.0 is 4."""
    return Decimal(repr(float(number)).removesuffix(".0"))


def range_in_words(low: str | None, high: str | None, strict: bool = False) -> str:
    """`95 to 105`, `at most 4`, `above 0`; None is an open side."""
    if low is None:
        return "any value" if high is None else f"{'below' if strict else 'at most'} {high}"
    if high is None:
        return f"{'above' if strict else 'at least'} {low}"
    return f"above {low} and below {high}" if strict else f"{low} to {high}"


def chance(probability: float) -> str:
    """A probability in percent, never rounded to certainty."""
    if probability < 1e-5:
        return "under 0.001 %"
    if probability > 1 - 1e-5:
        return "over 99.999 %"
    return f"{plain(100 * probability, 5 if probability > 0.999 else 3)} %"


def apart(number: float, limits: Sequence[float], digits: int = 3) -> str:
    """So many digits, or as many more as it takes not to read the same as a limit that the number differs from."""
    others = [limit for limit in limits if limit != number]
    enough = (n for n in range(digits, 15) if all(plain(number, n) != plain(limit, n) for limit in others))
    return plain(number, next(enough, 15))
