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
    if not 1e-30 < number < 1e30:
        return None
    exponent = round(math.log10(number))
    return exponent if math.isclose(number, 10.0**exponent, rel_tol=1e-12) else None


def _subset_sums(exponents: Iterable[int]) -> set[int]:
    sums = {0}
    for exponent in list(exponents)[:MOST_FACTORS]:
        sums |= {total + exponent for total in sums}
    return sums - {0}


def _by_quantity(ratio: Unit) -> list[int]:
    """g/mL to mg/L is a thousand for the mass, and another for the volume."""
    groups = defaultdict(list)
    for atom, power in ratio.powers:
        groups[atom.dimension].append((atom, power))
    units = (Unit(tuple(powers)) for powers in groups.values())
    return [exponent for unit in units if not unit.dimension and (exponent := exponent_of_ten(unit.scale))]


def fractions_in(unit: Unit) -> Tens:
    """Return the powers of ten that %, ppm and the like stand for in a unit: (-2,) for %."""
    scales = (atom.scale**power for atom, power in unit.powers if not atom.dimension)
    return tuple(exponent for scale in scales if (exponent := exponent_of_ten(scale)))


def repeated_conversion(typed: Tens, source: Unit, target: Unit, fractions: Tens = ()) -> int | None:
    """The power of ten, if one was typed, that the conversion from `source` to `target` applies anyway.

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
    applied = _subset_sums(parts) | _subset_sums(_by_quantity(source / target) if whole else ())
    applied |= _subset_sums(fractions + fractions_in(target**-1))
    if sum(typed) == 0:  # they undo each other
        return None
    return max(_subset_sums(typed) & applied, key=abs, default=None)
