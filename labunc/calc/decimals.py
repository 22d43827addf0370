"""Floats as the decimals that were typed, so that 0.2 + 0.1 is within 0.3."""

from decimal import Decimal


def as_typed(number: float) -> Decimal:
    """The shortest decimal that reads back as this float."""
    return Decimal(repr(float(number)))


def denoised(number: float) -> Decimal:
    """A computed float without the last digits, which binary arithmetic leaves to chance."""
    return Decimal(f"{number:.14g}")


def at_most(number: float, limit: float) -> bool:
    """Whether a computed number is within a limit; one that equals it but for binary noise is."""
    return number <= limit or denoised(number) <= denoised(limit)


def is_between(low: Decimal | None, number: Decimal, high: Decimal | None) -> bool:
    """Both ends are included, and None is an open side."""
    return (low is None or low <= number) and (high is None or number <= high)
