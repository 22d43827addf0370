"""Specification limits, and the checks and wording that go with them."""

from collections.abc import Sequence
from decimal import Decimal

from labunc.calc.refusal import Refusal
from labunc.calc.rounding import plain

Figure = float | Decimal


def check_limits(lower: Figure | None, upper: Figure | None) -> None:
    """Refuse a specification that has no limit, or whose limits are not in order."""
    if lower is None and upper is None:
        raise Refusal("upper", "Give a lower limit, an upper limit or both.")
    if lower is not None and upper is not None and lower >= upper:
        raise Refusal("lower", f"The lower limit, {typed(lower)}, must be below the upper, {typed(upper)}.")


def typed(number: Figure) -> str:
    """Return a figure as text, with every digit that can have been typed."""
    return plain(float(number), 15)


def with_unit(number: Figure, unit: str, digits: int = 6) -> str:
    """Return a figure and its unit, for a message."""
    return f"{plain(float(number), digits)} {unit}".rstrip()


def as_written(number: Decimal) -> str:
    """Return a typed decimal as text, with its trailing zeros, which tell how finely it was set or measured."""
    power_of_ten = number.adjusted()
    if -9 <= power_of_ten <= 12:
        return f"{number:f}"
    return typed(number)


def as_decimal(number: float) -> Decimal:
    """Return a float as the decimal that was typed. A float has no trailing zeros to keep: 4.0 is 4."""
    return Decimal(repr(float(number)).removesuffix(".0"))


def range_in_words(low: str | None, high: str | None, strict: bool = False) -> str:
    """Return a range in words: `95 to 105`, `at most 4`, `above 0`. None is an open side."""
    if low is None and high is None:
        return "any value"
    if strict:
        if low is None:
            return f"below {high}"
        if high is None:
            return f"above {low}"
        return f"above {low} and below {high}"
    if low is None:
        return f"at most {high}"
    if high is None:
        return f"at least {low}"
    return f"{low} to {high}"


def chance(probability: float) -> str:
    """Return a probability as text in percent, never rounded to certainty."""
    if probability < 1e-5:
        return "under 0.001 %"
    if probability > 1 - 1e-5:
        return "over 99.999 %"
    percent = 100 * probability
    if probability > 0.999:
        return f"{plain(percent, 5)} %"
    return f"{plain(percent, 3)} %"


def apart(number: float, limits: Sequence[float], digits: int = 3) -> str:
    """Return a number as text, to `digits` digits or as many more as tell it from each limit that it differs from.

    >>> apart(2.0004, [2])
    '2.0004'
    """
    other_limits = [limit for limit in limits if limit != number]
    for count in range(digits, 15):
        text = plain(number, count)
        if all(text != plain(limit, count) for limit in other_limits):
            return text
    return plain(number, 15)
