"""Rounding for display. Nothing is rounded before it is shown."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from labunc.calc.decimals import as_typed, denoised

_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)  # spans the whole range of a float
_ONE = Decimal(1)
_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
# Powers of ten between which a number is written out in full.
_PLAIN_FROM, _PLAIN_TO = -6, 9


def superscript(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)


def to_place(number: Decimal, exponent: int) -> Decimal:
    """Round half up to a multiple of 10**exponent."""
    rounded = number.quantize(_ONE.scaleb(exponent), context=_EXACT)
    return rounded if rounded else rounded.copy_abs()


def last_place(number: float, digits: int) -> int:
    """The power of ten of the last digit kept. It moves where rounding carries: 0.0997 becomes 0.10."""
    exact = denoised(number)
    return to_place(exact, exact.adjusted() - digits + 1).adjusted() - digits + 1


@lru_cache(maxsize=64)  # a U is rounded to report it, and again to see whether the report could mislead
def _to_digits(number: float, digits: int, rounding: str) -> Decimal:
    rounded = Context(digits, rounding).plus(denoised(number))
    return to_place(rounded, rounded.adjusted() - digits + 1)


class Rounding(NamedTuple):
    """How U is reported: to one or two significant digits, and to the nearest or upwards (JCGM 100 7.2.6)."""

    digits: int = 2
    up: bool = False

    def of(self, expanded: float) -> Decimal:
        return _to_digits(expanded, self.digits, ROUND_UP if self.up else ROUND_HALF_UP)

    def place(self, expanded: float) -> int:
        return self.of(expanded).adjusted() - self.digits + 1


USUAL_ROUNDING = Rounding()


def _beside(value: float, place: int) -> Decimal:
    cleaned = denoised(value)
    return to_place(cleaned if cleaned.adjusted() - place < 12 else as_typed(value), place)


def _written(number: Decimal) -> str:
    power = number.adjusted()
    if not number or _PLAIN_FROM <= power <= _PLAIN_TO:
        return f"{number:f}"
    return f"{number.scaleb(-power, _EXACT):f} × 10{superscript(power)}"


def significant(number: float, digits: int = 4) -> str:
    """So many significant digits, zeros included; whole digits are never blanked out."""
    if number == 0:
        return "0"
    place = last_place(number, digits)
    whole = place > 0 and denoised(number).adjusted() <= _PLAIN_TO
    return _written(to_place(denoised(number), 0 if whole else place))


def plain(number: float, digits: int = 10) -> str:
    """At most so many significant digits and no trailing zeros: a typed figure comes back as typed."""
    return _written(Decimal(f"{number:.{digits}g}").normalize()) if number else "0"


def beside(value: float, uncertainty: float, digits: int = 2) -> str:
    """A value to the last place of its uncertainty."""
    return _written(_beside(value, last_place(uncertainty, digits))) if uncertainty else plain(value)


def statement(value: float, expanded: float, unit: str = "", rounding: Rounding = USUAL_ROUNDING) -> str:
    """`(1002.7 ± 1.7) mg/L`: U rounded, and the value to the same place."""
    if expanded == 0:
        return f"({plain(value)} ± 0) {unit}".rstrip()
    rounded = rounding.of(expanded)
    pair = [_beside(value, rounded.adjusted() - rounding.digits + 1), rounded]
    power = max(number.adjusted() for number in pair if number)
    scale = ""
    if not _PLAIN_FROM - 3 <= power <= _PLAIN_TO + 3:
        pair = [number.scaleb(-power, _EXACT) for number in pair]
        scale = f" × 10{superscript(power)}"
    return f"({pair[0]:f} ± {pair[1]:f}){scale} {unit}".rstrip()
