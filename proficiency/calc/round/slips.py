"""Results that look right but for a power of ten: a wrong unit, or a slipped decimal point."""

import math
from collections.abc import Sequence

from labunc.calc.rounding import superscript
from labunc.calc.schema import Notice
from proficiency.calc.ratings import ACTION_LIMIT
from proficiency.calc.results import ParticipantResult, named
from proficiency.calc.round.result import LikelySlip

# With a wide sigma, any wild result lies within 3 sigma at some power of ten. It must also come this close.
CLOSEST_RATIO = 1.5
LARGEST_POWER = 12


def find_slips(results: Sequence[ParticipantResult], centre: float, spread: float) -> list[LikelySlip]:
    """Each replicate is looked at, since one slip among several puts the mean at no power of ten."""
    limit = ACTION_LIMIT * spread
    return [
        LikelySlip(lab=result.lab, value=value, power=power)
        for result in results
        for value in result.numbers
        if abs(value - centre) > limit and (power := _power(value, centre, limit))
    ]


def _power(value: float, centre: float, limit: float) -> int:
    if not centre or not 10.0 ** -(LARGEST_POWER + 0.5) < value / centre < 10.0 ** (LARGEST_POWER + 0.5):
        return 0
    power = round(math.log10(value / centre))
    mended = value / 10.0**power
    return power if abs(mended - centre) <= limit and 1 / CLOSEST_RATIO <= mended / centre <= CLOSEST_RATIO else 0


def slip_warnings(slips: Sequence[LikelySlip]) -> list[Notice]:
    warnings = []
    for code, cause, found in (
        ("factor-of-ten", "the decimal point or a dilution", [slip for slip in slips if abs(slip.power) < 3]),
        ("unit-slip", "the unit", [slip for slip in slips if abs(slip.power) >= 3]),
    ):
        if labs := list(dict.fromkeys(map(_described, found))):
            message = f"These results would fit but for a power of ten; ask about {cause}: {named(labs)}."
            warnings.append(Notice(code=code, message=message))
    return warnings


def _described(slip: LikelySlip) -> str:
    size = abs(slip.power)
    factor = 10**size if size <= 3 else f"10{superscript(size)}"
    return f"{slip.lab} (about {factor} times too {'high' if slip.power > 0 else 'low'})"
