"""A level-dependent uncertainty, tabulated at some round levels."""

import math

from budgets.calc.method.curve import Curve
from labunc.calc.schema import LARGEST


def at_some_levels(curve: Curve) -> list[tuple[float, float, float]]:
    """Return rows of level, U and relative U, around the level at which the curve's two parts are equal."""
    power = round(math.log10(curve.s0) - math.log10(curve.s1))
    levels = []
    for exponent in (power - 1, power, power + 1):
        levels += [float(f"1e{exponent}"), float(f"3e{exponent}")]
    rows = []
    for level in dict.fromkeys(levels):
        if 0 < level <= LARGEST:
            expanded = curve.k * curve.u_at(level)
            rows.append((level, expanded, expanded / level))
    return rows
