"""Telling a unit from the other text of a table."""

import re
from functools import lru_cache

from labunc.calc.units import UnitError, factor_between, parse_unit

_LONGEST = 60
_AMOUNT = r"(?:[kmµμunpdc]?(?:g|l|mol)|(?:мк|[кмн])?(?:г|л|моль)|[mcd]?m[23²³]|[дс]?м[23²³]|iu|cfu)"
_POWER_OF_TEN = r"(?:[x×] ?10+(?:\^?-?\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)?|10(?:\^-?\d+|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))"
# Whatever is counted or weighed in each gram or litre is a unit, in any language: KBE/g, mg CaCO3/L, mg/kg TS.
_RATIO = (
    rf"(?:log(?:10)? ?)?(?:{_AMOUNT} \w{{1,6}}|[^\W\d_]{{2,6}}|[gгµu]|{_POWER_OF_TEN})"
    rf" ?/ ?(?:\d+ ?)?(?:{_AMOUNT}|c?m|см|min)(?: [\w.]{{1,6}})?"
)
_PLAIN = re.compile(
    rf"%(?: ?[mvw]/[mvw])?|‰|pp[mbt]|°c|m?au|m[mv]|ntu|(?-i:[mµμu]S|[hkM]Pa|[mk]?Bq)|{_POWER_OF_TEN}"
    rf"|(?:{_POWER_OF_TEN} ?)?(?:{_AMOUNT}(?: ?/ ?(?:\d+ ?)?{_AMOUNT})?|{_RATIO})"
    rf"|{_AMOUNT}[ ·.]{_AMOUNT}(?:\^?-1|⁻¹)",
    re.IGNORECASE,
)
_STARTS_AS_A_UNIT = re.compile(rf"%|°|dB|log(?:10)?[ (]|(?i:{_AMOUNT}|meq)[ /(]")
_BASES_OF_A_PERCENTAGE = ("dw", "ww", "fw", "label claim", "RH")


def looks_like_unit(text: str) -> bool:
    """Return whether this can hardly be anything but a unit."""
    if len(text) > _LONGEST:
        return False
    return bool(_PLAIN.fullmatch(text)) or _is_long_unit(text)


def _is_long_unit(text: str) -> bool:
    """Return whether this is a unit of several words or signs: mg/L as CaCO3, % label claim, dB(A), g 100 g-1."""
    if not _STARTS_AS_A_UNIT.match(text):
        return False
    try:
        unit = parse_unit(text)
    except UnitError:
        return False
    if text.startswith("%"):  # "% recovery" names a column
        return any(name in _BASES_OF_A_PERCENTAGE for name, _ in unit.basis)
    return unit.is_conventional or any(power < 0 for _, power in unit.powers)


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Return whether a text is a unit, given that it stands where one would: `min` is, but a lone `A` is not."""
    if looks_like_unit(text):
        return True
    if len(text) < 2 or text.upper() in ("N/A", "S/N"):
        return False
    try:
        parse_unit(text)
    except UnitError:
        return False
    return True


def same_unit(first: str, second: str) -> bool:
    """Return whether two units are of one size, as mg/L and µg/mL are."""
    if first == second:
        return True
    try:
        return factor_between(first, second) == 1
    except UnitError:
        return _spelling(first) == _spelling(second)


def _spelling(unit: str) -> str:
    return "".join(unit.casefold().split())
