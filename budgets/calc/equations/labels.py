"""Units with a basis or a scale of their own, as equations treat them: mg/kg dw, pH, log10 CFU/g."""

from budgets.calc.equations.bare_numbers import is_scaled
from budgets.calc.equations.conversions import fractions_in
from labunc.calc.refusal import quoted
from labunc.calc.units import ONE, Unit, UnitError, parse_unit


def is_pure_number(unit: Unit) -> bool:
    """Return whether a unit has neither a dimension nor a basis, as % and mg/kg have not."""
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
        is_quantity = is_scaled(given) and bool(given.typed or fractions_in(given))
        if not is_quantity:  # 11 % is not 0.11 °Brix
            return given, ONE
    if given.basis <= label.basis or _without_spent_percentages(given).basis <= label.basis:
        return given.bare, label.bare
    if given.dimension == label.dimension:
        fact = f"It gives a figure {given.described()}, which is on another basis than {quoted(label)}."
        advice = "Leave the basis out of the inputs, or give the factor that changes it a unit such as mg NO3/mg N."
        raise UnitError(f"{fact} {advice}")
    return given, label


def _without_spent_percentages(unit: Unit) -> Unit:
    """Return a unit without each percentage that has done its work, as a divisor or as a share of a quantity.

    mg/kg divided by % dry matter is not per 1/dry matter, and % label claim times mg is plain mg.
    """
    kept = []
    for atom, power in unit.powers:
        is_percentage = atom.name.startswith("%") and all(exponent < 0 for _, exponent in atom.basis)
        is_spent = power < 0 or bool(unit.dimension)
        if not (is_percentage and is_spent):
            kept.append((atom, power))
    return Unit(tuple(kept))


def counted_unit(label: str) -> Unit | None:
    """Return the CFU/g of a result that is labelled log10 CFU/g, and None for any other label."""
    try:
        unit = parse_unit(label)
        if not unit.is_logarithmic:
            return None
        scale, _ = unit.powers[0]
        if not scale.name.startswith("log10("):
            return None
        return parse_unit(scale.name.removeprefix("log10"))
    except UnitError:  # which the result's own field reports
        return None
