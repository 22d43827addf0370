"""Noticing a power of ten in an equation that repeats a conversion of units."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from labunc.calc.units import Unit

MOST_FACTORS = 8

# The powers of ten typed as factors of a term, as exponents: 1000 * m / 100 has (3, -2).
Tens = tuple[int, ...]


def exponent_of_ten(number: float | Fraction) -> int | None:
    """Return n if the number is 10ⁿ, and otherwise None: 3 for 1000, and None for 250."""
    if not 1e-30 < number < 1e30:
        return None
    exponent = round(math.log10(number))
    if math.isclose(number, 10.0**exponent, rel_tol=1e-12):
        return exponent
    return None


def _subset_sums(exponents: Iterable[int]) -> set[int]:
    """Return every power of ten, other than 1, that some of these factors make together."""
    sums = {0}
    for exponent in list(exponents)[:MOST_FACTORS]:
        sums |= {total + exponent for total in sums}
    return sums - {0}


def _by_quantity(ratio: Unit) -> list[int]:
    """Split a conversion into a power of ten for each quantity: g/mL to mg/L has 3 for mass and 3 for volume."""
    powers_by_dimension = defaultdict(list)
    for atom, power in ratio.powers:
        powers_by_dimension[atom.dimension].append((atom, power))
    exponents = []
    for powers in powers_by_dimension.values():
        unit = Unit(tuple(powers))
        if unit.dimension:
            continue
        exponent = exponent_of_ten(unit.scale)
        if exponent:
            exponents.append(exponent)
    return exponents


def fractions_in(unit: Unit) -> Tens:
    """Return the powers of ten that %, ppm and the like stand for in a unit: (-2,) for %."""
    exponents = []
    for atom, power in unit.powers:
        if atom.dimension:
            continue
        exponent = exponent_of_ten(atom.scale**power)
        if exponent:
            exponents.append(exponent)
    return tuple(exponents)


def repeated_conversion(typed: Tens, source: Unit, target: Unit, fractions: Tens = ()) -> int | None:
    """Return the typed power of ten that the conversion from `source` to `target` applies anyway, or None.

    A conversion can have parts, and typing one part is enough: mg/g to % is a thousandth and a hundred.
    Percentages are parts even where they cancel: % to % is a hundredth and a hundred. `fractions` holds those
    that went into `source`.
    """
    if not typed:
        return None
    whole = exponent_of_ten(source.scale / target.scale)
    parts = list(fractions_in(source / target))
    if whole is not None:
        parts.append(whole - sum(parts))
    applied = _subset_sums(parts)
    if whole:
        applied |= _subset_sums(_by_quantity(source / target))
    applied |= _subset_sums(fractions + fractions_in(target**-1))
    if sum(typed) == 0:  # they undo each other
        return None
    repeated = _subset_sums(typed) & applied
    return max(repeated, key=abs, default=None)
