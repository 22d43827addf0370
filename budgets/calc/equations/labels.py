"""Units with a basis or a scale of their own, as equations treat them: mg/kg dw, pH, log10 CFU/g."""

from budgets.calc.equations.bare_numbers import is_scaled
from budgets.calc.equations.conversions import fractions_in
from labunc.calc.refusal import quoted
from labunc.calc.units import ONE, Unit, UnitError


def is_pure_number(unit: Unit) -> bool:
    return not unit.dimension and not unit.basis


def as_added(unit: Unit, other: Unit) -> Unit:
    """Return a term's unit for adding it to one in another unit. A plain number clashes with no basis."""
    if other.is_logarithmic and unit == ONE:  # pK + log10(ratio)
        return other
    if unit.basis and not unit.dimension and other == ONE:  # 1 - w, with w in % ww
        return unit.bare
    return unit


def under_label(given: Unit, label: Unit) -> tuple[Unit, Unit]:
    """Return the two units to convert between, so that what an equation gives can bear a label.

    A label can add a basis, or name the scale of a plain number. It cannot change or drop either.
    """
    if label.is_conventional and is_pure_number(given):
        is_quantity = is_scaled(given) and (given.typed or fractions_in(given))
        if not is_quantity:  # 11 % is not 0.11 °Brix
            return given, ONE
    if given.basis <= label.basis:
        return given.bare, label.bare
    if given.dimension == label.dimension:
        fact = f"It gives a figure {given.described()}, which is on another basis than {quoted(label)}."
        advice = "Use that basis, or give the factor that changes it a unit such as mg NO3/mg N or g dw/g ww."
        raise UnitError(f"{fact} {advice}")
    return given, label
