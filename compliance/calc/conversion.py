"""A change of unit that costs no digit, so that 10 µg/kg ties with a limit of 0.01 mg/kg."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from compliance.calc.decision.figures import EXACT, ZERO, Reading, Uncertainty, divided
from labunc.calc.refusal import Refusal
from labunc.calc.units import UnitError, conversion_factor, is_angle, parse_unit

_ZERO_CELSIUS = Decimal("273.15")


class Conversion(NamedTuple):
    """An exact change of unit, from x to (x × times + shift) / per. Only between °C and kelvin is there a shift."""

    times: int = 1
    per: int = 1
    shift: Decimal = ZERO

    def value(self, number: Decimal) -> Decimal:
        """Return a number in the new unit.

        Zeros that only the change of unit brought in are dropped: 0.005 mg/kg is 5 µg/kg, not 5.000.
        """
        numerator = EXACT.fma(number, self.times, self.shift)  # number × times + shift
        converted = divided(numerator, Decimal(self.per))
        if self == SAME:
            return number
        return converted.normalize(EXACT)

    def reading(self, reading: Reading) -> Reading:
        """Return a reading in the new unit. The division is left for later, so that no digit is lost."""
        total_shift = self.shift * reading.n * reading.per
        total = EXACT.fma(reading.total, self.times, total_shift)
        return Reading(total, reading.n, reading.qualifier, reading.per * self.per)

    def uncertainty(self, uncertainty: Uncertainty, at: Decimal) -> Uncertainty:
        """Return, in the new unit, the uncertainty of the result `at`, which is in the old unit.

        An uncertainty is a difference, and has no shift; a percentage holds only while zero stays zero.
        """
        if self == SAME:
            return uncertainty
        if uncertainty.percent and not self.shift:
            return uncertainty
        without_shift = Conversion(self.times, self.per)
        expanded = without_shift.value(uncertainty.at(at))
        return replace(uncertainty, U=expanded, percent=False)


SAME = Conversion()


def is_angle_for_fraction(source: str, target: str) -> bool:
    """Return whether one unit is an angle and the other a fraction, such as ° and % v/v. Both are pure numbers."""
    old, new = parse_unit(source), parse_unit(target)
    if is_angle(old) == is_angle(new):
        return False
    other = new if is_angle(old) else old
    return bool(other.fraction_of) and not other.dimension


@lru_cache(maxsize=1024)
def posted_conversion(source: str, target: str) -> Conversion:
    """Return `conversion`, but take an angle for a fraction: such a result is stored with a doubt, not refused."""
    if not is_angle_for_fraction(source, target):
        return conversion(source, target)
    factor = parse_unit(source).scale / parse_unit(target).scale
    return Conversion(factor.numerator, factor.denominator)


@lru_cache(maxsize=1024)
def conversion(source: str, target: str) -> Conversion:
    """Return the exact conversion from one unit to another, or refuse units that do not convert.

    >>> conversion("mg/kg", "µg/kg").value(Decimal("0.005"))
    Decimal('5')
    """
    try:
        old = parse_unit(source)
        new = parse_unit(target)
        factor = conversion_factor(old, new)
    except UnitError as error:
        raise Refusal("unit", str(error)) from None

    old_is_plain_number = not (old.powers or old.fraction_of)
    new_is_plain_number = not (new.powers or new.fraction_of)
    if old_is_plain_number != new_is_plain_number:
        # To the algebra 1 mg/kg is 0.000001, so a forgotten unit would pass every result.
        raise Refusal("unit", f"A figure that is {old.described()} is not converted to one that is {new.described()}.")

    if old.is_celsius == new.is_celsius:
        shift = ZERO
    elif old.is_celsius:
        shift = _ZERO_CELSIUS * factor.numerator  # (x + 273.15) × factor
    else:
        shift = _ZERO_CELSIUS * -factor.denominator  # x × factor − 273.15
    return Conversion(factor.numerator, factor.denominator, shift)
