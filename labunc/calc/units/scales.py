"""Scales of their own that are written in several ways or several words: log10 CFU/g, dB(A), °Plato.

Each is a dimension to itself, so it converts to nothing else. Those with one plain name are in the vocabulary.
"""

import re
from difflib import get_close_matches
from fractions import Fraction

from labunc.calc.units.algebra import Atom, Unit
from labunc.calc.units.spelling import either_group
from labunc.calc.units.vocabulary import atom, is_unit_name

LOGARITHM = re.compile(
    r"(?P<function>(?:log(?:_?10|_?2)?|lg|ln)(?![0-9])(?=[ (]|$|CFU|cfu))(?: ?\((?P<bracketed>.+)\)| ?(?P<unit>.*))",
    re.IGNORECASE,
)
_DECIBEL = re.compile(r"dB ?(?:\((?P<bracketed>[A-Z]{1,3})\)|(?P<weighting>[ABCZ]))", re.IGNORECASE)
_DEGREES = re.compile(r"(?:° ?|deg(?:rees?)?\.? )(?P<name>[^\W\d_]{2,}|[PZD])|(?:% ?)?(?P<brix>Brix)", re.IGNORECASE)
_PH = re.compile(r"pH[ -]units?", re.IGNORECASE)
_REDUCTION = re.compile("log(?:10)? reduction", re.IGNORECASE)
_HARDNESS = re.compile(r"Shore [AD]|HR[ABC]|H[BV][0-9]{0,3}")
_SHORT_FOR = {"P": "Plato", "D": "Dornic", "Bx": "Brix", "Be": "Baumé", "Bé": "Baumé", "Baume": "Baumé"}
_TEMPERATURES = ["celsius", "centigrade", "fahrenheit", "kelvin", "cc", "cel"]


def logarithm_of(function: str, unit: Unit) -> Atom:
    """Return the scale of logarithms of a unit. Without a base they are decimal, as microbiologists write."""
    function = function.lower().replace("_", "")
    if function in ("log", "lg"):
        function = "log10"
    spelt_out = str(Unit(unit.powers))
    if not spelt_out:
        return _scale(function, is_logarithmic=True)
    return _scale(f"{function}({spelt_out})", is_logarithmic=True)


def named_scale(text: str) -> Atom | None:
    """Return the scale that the whole text names, if any."""
    if _PH.fullmatch(text):
        return atom("pH")
    if _REDUCTION.fullmatch(text):
        return _scale("log10 reduction", is_logarithmic=True)
    if match := _DECIBEL.fullmatch(text):
        weighting = either_group(match, "bracketed", "weighting")
        return _scale(f"dB({weighting.upper()})", is_logarithmic=True)
    if _HARDNESS.fullmatch(text):
        return _scale(text)
    if match := _DEGREES.fullmatch(text):
        name = either_group(match, "name", "brix")
        if is_unit_name(name) and text != "°P":  # ° mL is degrees times millilitres
            return None
        return _degrees(name)
    return None


def _degrees(name: str) -> Atom | None:
    """Return a scale such as °Plato, or None for a temperature, however badly spelt."""
    if get_close_matches(name.lower(), _TEMPERATURES, cutoff=0.75):
        return None
    name = _SHORT_FOR.get(name.title(), name.title())
    if name == "Brix":
        return atom("°Bx")
    return _scale(f"°{name}")


def _scale(name: str, is_logarithmic: bool = False) -> Atom:
    return Atom(name, Fraction(1), frozenset({(name, 1)}), is_conventional=True, is_logarithmic=is_logarithmic)
