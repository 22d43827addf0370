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
_SMALLEST_RATIO = 10.0 ** -(LARGEST_POWER + 0.5)
_LARGEST_RATIO = 10.0 ** (LARGEST_POWER + 0.5)


def find_slips(results: Sequence[ParticipantResult], centre: float, spread: float) -> list[LikelySlip]:
    """Return the values that are over 3 × spread from the centre, but would not be at another power of ten.

    Each replicate is looked at, since one slip among several puts the mean at no power of ten.
    """
    limit = ACTION_LIMIT * spread
    slips = []
    for result in results:
        for value in result.numbers:
            if abs(value - centre) > limit:
                power = _power(value, centre, limit)
                if power:
                    slips.append(LikelySlip(lab=result.lab, value=value, power=power))
    return slips


def _power(value: float, centre: float, limit: float) -> int:
    """Return the power of ten by which a value seems to be out; zero where none would mend it."""
    if not centre:
        return 0
    ratio = value / centre
    if not _SMALLEST_RATIO < ratio < _LARGEST_RATIO:
        return 0
    power = round(math.log10(ratio))
    mended = value / 10.0**power
    is_within_limit = abs(mended - centre) <= limit
    is_close = 1 / CLOSEST_RATIO <= mended / centre <= CLOSEST_RATIO
    if is_within_limit and is_close:
        return power
    return 0


def slip_warnings(slips: Sequence[LikelySlip]) -> list[Notice]:
    """Return one warning for the slips by a factor of 10 or 100, and one for those by 1000 or more."""
    small = [slip for slip in slips if abs(slip.power) < 3]
    large = [slip for slip in slips if abs(slip.power) >= 3]
    warnings = []
    if small:
        warnings.append(_warning("factor-of-ten", "the decimal point or a dilution", small))
    if large:
        warnings.append(_warning("unit-slip", "the unit", large))
    return warnings


def _warning(code: str, cause: str, slips: list[LikelySlip]) -> Notice:
    labs = list(dict.fromkeys(map(_described, slips)))  # replicates with the same slip are named once
    message = f"These results would fit but for a power of ten; ask about {cause}: {named(labs)}."
    return Notice(code=code, message=message)


def _described(slip: LikelySlip) -> str:
    size = abs(slip.power)
    factor = str(10**size)
    if size > 3:
        factor = f"10{superscript(size)}"
    if slip.power > 0:
        return f"{slip.lab} (about {factor} times too high)"
    return f"{slip.lab} (about {factor} times too low)"
