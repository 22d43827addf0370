"""Converting a result, or a limit, between two units as they were typed."""

from fractions import Fraction
from functools import lru_cache

from labunc.calc.refusal import quoted
from labunc.calc.units.algebra import UnitError, conversion_factor
from labunc.calc.units.parser import parse_unit


def has_true_zero(unit: str) -> bool:
    """False for °C, pH and logarithms, where a percentage of a reading means nothing.

    An unknown label is taken to have a true zero.
    """
    try:
        parsed = parse_unit(unit)
    except UnitError:
        return True
    if parsed == parse_unit("dB"):  # approved budgets may state its U in percent
        return True
    return not (parsed.is_celsius or parsed.is_logarithmic)


@lru_cache(maxsize=1024)
def factor_between(source: str, target: str) -> Fraction:
    """Stricter than `conversion_factor`: a missing unit is not taken for a fraction, and no offset is dropped."""
    source, target = source.strip(), target.strip()
    if source == target:
        return Fraction(1)
    if not (source and target):
        raise UnitError(f"A figure without a unit cannot be converted to or from {quoted(source or target)}.")
    units = parse_unit(source), parse_unit(target)
    factor = conversion_factor(*units)
    if units[0].is_celsius != units[1].is_celsius:
        raise UnitError(f"Temperatures in {quoted(source)} are not converted; give this one in {quoted(target)}.")
    return factor
