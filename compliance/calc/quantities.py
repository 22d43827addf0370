"""What a result's unit says about the values that it can have."""

from functools import lru_cache

from labunc.calc.units import has_true_zero, parse_unit
from labunc.calc.units.algebra import unlike_fractions

_SIGNED_BASES = {"ampere", "kelvin", "candela", "dB"}


@lru_cache(maxsize=1024)
def is_never_negative(unit: str) -> bool:
    """Return whether a unit measures how much there is: a content, amount, count, activity, conductivity or time.

    A temperature, potential, pressure, force, angle, length, logarithm or plain number can be negative.
    """
    parsed = parse_unit(unit)
    if not has_true_zero(unit) or any(atom.is_angle for atom, _power in parsed.powers):
        return False
    if parsed.dimension == parse_unit("S/m").dimension:
        return True
    bases = dict(parsed.dimension)
    if not bases:
        return bool(parsed.fraction_of)
    if bases.keys() & _SIGNED_BASES:
        return False
    if bases.get("second", 0) < -1:  # a force, pressure, energy or acceleration
        return False
    return bases != {"meter": 1}


@lru_cache(maxsize=1024)
def is_mass_or_volume(unit: str) -> bool:
    """Return whether an input's unit is one of mass or of volume. A unit that is only a label is neither."""
    try:
        dimension = parse_unit(unit).dimension
    except ValueError:
        return False
    return dimension in (parse_unit("g").dimension, parse_unit("L").dimension)


@lru_cache(maxsize=1024)
def are_unlike_fractions(unit: str, other: str) -> bool:
    """Return whether one unit is, say, a fraction by mass and the other a fraction by volume."""
    return unlike_fractions(parse_unit(unit), parse_unit(other))
