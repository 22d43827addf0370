"""The reproducibility that collaborative trials lead one to expect at a given mass fraction.

Horwitz, J. AOAC 63 (1980) 1344; Thompson, Analyst 125 (2000) 385.
"""

import math
from fractions import Fraction

from labunc.calc.refusal import Refusal, quoted
from labunc.calc.rounding import plain
from labunc.calc.samples import exact
from labunc.calc.units import UnitError, conversion_factor, parse_unit

# Between these mass fractions, both included, Thompson keeps Horwitz's curve.
TRACE = Fraction("1.2e-7")
MAJOR = Fraction("0.138")


def mass_fraction(value: float, unit: str | None) -> Fraction:
    """Return the value in g/g, exactly. A bare %, ppm or ppb is taken to be by mass.

    >>> mass_fraction(5, "mg/kg")
    Fraction(1, 200000)
    """
    advice = "Use a unit such as µg/kg, mg/kg, g/100 g or % m/m."
    if not unit or not unit.strip():
        raise Refusal("unit", f"Give the unit, since this needs a mass fraction. {advice}")
    try:
        parsed = parse_unit(unit).bare
    except UnitError as error:
        raise Refusal("unit", str(error)) from None
    if parsed.dimension or "mass" not in parsed.fraction_of:
        raise Refusal("unit", f"{quoted(unit)} is not a mass fraction. {advice}")
    fraction = exact(value) * conversion_factor(parsed, parse_unit("g/g"))
    if fraction > 1 or float(fraction) <= 0:
        raise Refusal("unit", f"{plain(value)} {parsed} is not a mass fraction, which is above zero and at most 100 %.")
    return fraction


def horwitz_sd(value: float, unit: str | None) -> float:
    """Return Horwitz's reproducibility sd, s_R = 0.02 c^0.8495, in the unit of the value."""
    fraction = mass_fraction(value, unit)
    # s_R/c = 0.02 c^(0.8495 − 1) has no unit, so the value times this is in the value's unit.
    return value * 0.02 * math.pow(fraction, 0.8495 - 1)


def thompson_sd(value: float, unit: str | None) -> float:
    """Return Thompson's reproducibility sd, in the unit of the value.

    It is 0.22 c for traces, 0.01 √c for major components, and Horwitz's between.
    """
    fraction = mass_fraction(value, unit)
    if fraction < TRACE:
        return 0.22 * value
    if fraction > MAJOR:
        return value * 0.01 / math.sqrt(fraction)
    return horwitz_sd(value, unit)
