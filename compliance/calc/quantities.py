"""What a result's unit says about the values that it can have."""

from functools import lru_cache

from labunc.calc.units import has_true_zero, parse_unit
from labunc.calc.units.algebra import unlike_fractions

_SIGNED_BASES = {"ampere", "kelvin", "candela", "dB"}


@lru_cache(maxsize=1024)
def is_content(unit: str) -> bool:
    """Return whether a unit measures how much of something there is: mg/kg, %, mol/L, CFU/g, Bq/kg, mg.

    The true value of such a quantity is never negative. A temperature, potential, pressure, angle, length or plain
    number can be.
    """
    parsed = parse_unit(unit)
    if not has_true_zero(unit) or any(atom.is_angle for atom, _power in parsed.powers):
        return False
    bases = dict(parsed.dimension)
    if not bases:
        return bool(parsed.fraction_of)
    if bases.keys() & _SIGNED_BASES:
        return False
    per_second = bases.pop("second", 0)
    is_per_something = any(power < 0 for power in bases.values())
    if per_second:
        return per_second == -1 and is_per_something  # an activity, as in Bq/kg or kat/L
    return is_per_something or bases.keys() != {"meter"}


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
