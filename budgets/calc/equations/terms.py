"""A part of an equation once it is compiled: where its value is, and what is known of its unit."""

from typing import NamedTuple

from budgets.calc.equations.conversions import Tens, fractions_in
from budgets.calc.equations.tree import Constant
from labunc.calc.units import ONE, Unit, parse_unit


class Term(NamedTuple):
    """A compiled expression. `tens`, `fractions` and `hundred` serve only to notice a conversion done twice."""

    slot: int
    text: str  # as typed, for messages
    unit: Unit = ONE  # °C alone marks a point on that scale
    tens: Tens = ()  # the powers of ten among its factors
    is_difference: bool = False  # of two temperatures in °C
    fractions: Tens = ()  # the percentages among its factors, even if they cancel
    hundred: tuple[int, Constant] | None = None  # a 100 among its factors, with the line that it stands on


def quantity_term(slot: int, text: str, unit: Unit) -> Term:
    """Return the term for an input, or for a constant that has a unit."""
    if unit.dimension:
        return Term(slot, text, unit)
    return Term(slot, text, unit, fractions=fractions_in(unit))


def celsius_as_kelvin(unit: Unit) -> Unit:
    """Return K in place of °C. What is left over from a product, as in (°C/mV) × mV, is a change of temperature."""
    if unit.is_celsius:
        return parse_unit("K")
    return unit
