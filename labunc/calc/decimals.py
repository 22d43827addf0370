"""Floats as the decimals that were typed, so that 0.2 + 0.1 is within 0.3."""

from decimal import Decimal


def as_typed(number: float) -> Decimal:
    """Return the shortest decimal that reads back as this float.

    >>> as_typed(0.1)
    Decimal('0.1')
    """
    return Decimal(repr(float(number)))


def denoised(number: float) -> Decimal:
    """Return a computed float to 14 digits, without the last ones, which binary arithmetic leaves to chance.

    >>> denoised(0.1 + 0.2)
    Decimal('0.3')
    """
    return Decimal(f"{number:.14g}")


def at_most(number: float, limit: float) -> bool:
    """Return whether a computed number is at most a limit. One that equals it but for binary noise is.

    >>> at_most(0.1 + 0.2, 0.3)
    True
    """
    return number <= limit or denoised(number) <= denoised(limit)


def is_between(low: Decimal | None, number: Decimal, high: Decimal | None) -> bool:
    """Return whether a number lies in a range. Both ends are included, and None is an open side."""
    if low is not None and number < low:
        return False
    return high is None or number <= high
