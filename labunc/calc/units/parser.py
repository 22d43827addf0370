"""From typed text to a unit: `mg/100 mL`, `mg·L⁻¹`, `mg L-1`, `dm3`, `% m/m`, `mg N/kg dw`, `UG/KG`."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from labunc.calc.numerals import read_number
from labunc.calc.refusal import quoted
from labunc.calc.units import bases, scales
from labunc.calc.units.algebra import ONE, Atom, Unit, UnitError
from labunc.calc.units.capitals import plausible_readings, with_reading
from labunc.calc.units.spelling import PERCENT, either_group, normalised, percent_named
from labunc.calc.units.vocabulary import atom, is_unit_name

MAX_LENGTH = 60

_LETTER = r"[^\W\d_]"
_FACTOR = re.compile(rf"(?:(?P<amount>[0-9]+(?:[.,][0-9]+)?) ?)?(?P<name>{PERCENT}|[%‰]|°{_LETTER}*|{_LETTER}+)")
_POWER_OF_TEN = re.compile(r"10\^([+-]?[0-9]{1,2})(?![0-9])")
_EXPONENT = re.compile(
    r"\^\((?P<bracketed>[+-]?[0-9]{1,2}(?:/[1-9])?)\)|\^?(?P<whole>[+-]?[0-9]{1,2})(?![0-9]|[.,][0-9])"
)
_TIMES = re.compile(r" ?[·*.] ?| (?=[^/)])")
_OVER = re.compile(r" ?/ ?| per | PER ")
_NOTHING_ABOVE = re.compile("1?(?= ?/)")
_OPEN = re.compile(r"\(")
_CLOSE = re.compile(r"\)")
_INVERTED_BRACKET = re.compile(r"[^()]*\)\^?-")

_AMOUNT_WITH_BASIS = re.compile(r"([fpnµumck]?(?:g|mol|[eE]q))(.+)")  # mgKOH
_BEFORE_BASIS = re.compile(rf",? ?(?P<bracket>\()|,? |-(?={_LETTER})|")
_CLOSE_OF_BASIS = re.compile(r"\)(?![-+^0-9])")
_AS = re.compile(r"(?:expressed )?(?:as|AS) (?!(?i:is|received)\b)")
_WORD = re.compile(
    rf"""(?>{_LETTER}(?:\.{_LETTER})+\.|[dwfb]\.[wm]\b          # d.w.
          | {_LETTER}(?:[^\W_]|-(?={_LETTER})|\([A-Z]+\))*      # fat, NO3-N, Cr(VI)
            (?:(?:\^[0-9])?[+-](?![0-9])|\.(?=[ /)]|$))?        # a charge, or a full stop
         )(?!\^|[+-][0-9])                                      # what has a power is a unit""",
    re.VERBOSE,
)
_CONDITION = re.compile(
    r",? ?(?P<bracket>\()?(?:@ ?|(?i:at) |(?=[0-9.]+ ?% ?O2))(?P<words>[0-9][^()/]*)(?(bracket)\))$"
)

_MASS = frozenset({("gram", 1)})
_MOLE = frozenset({("mole", 1)})
_EQUIVALENT = frozenset({("eq", 1)})
_AREA = frozenset({("meter", 2)})
_VOLUME = frozenset({("meter", 3)})


class _Ambiguous(UnitError):
    """A unit in capitals that has two readings."""


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """Read a typed unit, or raise `UnitError` with advice. Empty text, `1` and `-` mean a plain number.

    "mg/L", "mg·L⁻¹" and "MG/L" give equal units, each of which remembers how it was typed.
    """
    typed = " ".join(text.split())
    if len(typed) > MAX_LENGTH:
        raise UnitError(f"A unit can be at most {MAX_LENGTH} characters long.")
    cleaned = normalised(typed)
    if cleaned in ("", "1", "-"):
        return ONE
    if scale := scales.named_scale(cleaned):
        unit = Unit.of(scale)
    elif match := scales.LOGARITHM.fullmatch(cleaned):
        argument = either_group(match, "bracketed", "unit")
        inner = _in_any_case(argument, typed) if argument else ONE
        unit = Unit.of(scales.logarithm_of(match["function"], inner))
    else:
        unit = _in_any_case(cleaned, typed)
    return replace(unit, typed=typed)


def _in_any_case(text: str, typed: str) -> Unit:
    """Read a unit as it is written, or else as one that was put into capitals."""
    per_square_or_cubic_metre = text.isupper() and bool(re.search(r"/M\^?[23]", text))  # and not per molar cubed
    try:
        return _Parser(text, typed, in_capitals=per_square_or_cubic_metre).whole()
    except UnitError as error:
        as_written = error
    try:
        return _Parser(text, typed, in_capitals=True).whole()
    except _Ambiguous:
        raise
    except UnitError:
        if text.isupper():
            raise
        raise as_written from None


class _Parser:
    """Reads a normalised unit from left to right. `below` says whether a part stands below the stroke."""

    def __init__(self, text: str, typed: str, in_capitals: bool) -> None:
        self.text = text
        self.typed = typed  # for messages
        self.at = 0
        self.in_capitals = in_capitals

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Match a pattern at the current position, and move past it if it is there."""
        match = pattern.match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def error(self, advice: str = "Write it like mg/L, mg/100 mL or mg·L⁻¹.") -> UnitError:
        return UnitError(f"The unit {quoted(self.typed)} cannot be read. {advice}")

    def whole(self) -> Unit:
        unit = self.quotient(below=False)
        if self.at < len(self.text):
            raise self.error()
        return unit

    def quotient(self, below: bool) -> Unit:
        """Read factors, divisors and their bases, as far as a closing bracket or the end."""
        # In the brackets of J/(g K) and J (g K)-1, K is the kelvin.
        may_name_elements = self.at <= 1 and not _INVERTED_BRACKET.match(self.text, self.at)
        first = ONE  # as in 1/min and /min
        if not self.take(_NOTHING_ABOVE):
            first = self.power(below)
        factors = [first]
        divided = False
        while True:
            if self.take(_OVER):
                factors.append(self.power(below=True) ** -1)
                divided = True
            elif self.basis(factors, may_name_elements):
                continue
            elif self.take(_TIMES):
                factors.append(self.power(below))
                if divided:
                    raise self.error("Put brackets around all that follows the stroke, as in J/(mol·K).")
            else:
                break
        unit = factors[0]
        for factor in factors[1:]:
            unit *= factor
        return unit

    def power(self, below: bool) -> Unit:
        """Read one factor with its exponent: a power of ten, a bracket, or a name with any number before it."""
        if match := self.take(_POWER_OF_TEN):
            return Unit.of(Atom(match[0], Fraction(10) ** int(match[1])))
        if self.take(_OPEN):
            is_inverted = self.at > 1 and bool(_INVERTED_BRACKET.match(self.text, self.at))  # g (100 g)-1
            unit = self.quotient(below or is_inverted)
            if not self.take(_CLOSE):
                raise self.error("A bracket is not closed.")
            return self.raised(unit)
        match = self.take(_FACTOR)
        if not match:
            raise self.error()
        name = self.without_basis(match["name"])
        unit = self.raised(Unit.of(self.named(name, below)))
        if not match["amount"]:
            return unit
        if not below and match.start() > 0 and _is_inverse(unit):  # g 100 g-1
            return self.amount(match["amount"], unit**-1, below=True) ** -1
        return self.amount(match["amount"], unit, below)

    def raised(self, unit: Unit) -> Unit:
        """Read an exponent, if one comes next, and raise the unit to it."""
        match = self.take(_EXPONENT)
        if not match:
            return unit
        power = Fraction(either_group(match, "bracketed", "whole"))
        if not power:
            raise self.error()
        if power.denominator == 1:
            return unit ** int(power)
        return unit**power

    def named(self, name: str, below: bool) -> Atom:
        if "%" in name:
            name = percent_named(name)
        elif self.in_capitals:
            name = self.from_capitals(name, below)
        try:
            return atom(name)
        except UnitError as error:
            if name == self.typed:  # the message quotes the whole unit already
                raise error from None
            raise self.error(str(error)) from None

    def from_capitals(self, name: str, below: bool) -> str:
        """Return a name in its proper letter case, or refuse it if it has two readings."""
        readings = plausible_readings(name, below, self.text[self.at :])
        others = self.text.replace(name, "")
        if name == "ML" and not others.isupper() and others not in ("/100 ", "/"):
            readings.append("megalitres")  # nothing else shows that small letters were lost
        if len(readings) > 1:
            choices = " or ".join(with_reading(self.text, name, reading) for reading in readings)
            raise _Ambiguous(f"The unit {quoted(self.typed)} could mean {choices}. Write it in its proper letter case.")
        return readings[0] if readings else name

    def amount(self, number: str, unit: Unit, below: bool) -> Unit:
        """Return the 100 mL of mg/100 mL as one unit. Above the stroke, a number is a value in the wrong field."""
        try:
            size = Fraction(read_number(number))
        except ValueError as error:
            raise self.error(str(error)) from None
        if not below or not size:
            raise self.error("A number can only follow the stroke, as in mg/100 mL.")
        return Unit.of(Atom(f"{number} {unit}", size * unit.scale, unit.dimension, basis=unit.basis))

    def without_basis(self, name: str) -> str:
        """Return the mg of mgKOH, and leave the KOH to be read next."""
        match = _AMOUNT_WITH_BASIS.fullmatch(name)
        if not match or is_unit_name(name):
            return name
        unit_name, rest = match.groups()
        if not is_unit_name(unit_name):
            return name
        start = self.at - len(rest)
        word = _WORD.match(self.text, start)
        if not word or not bases.may_touch_its_unit(word[0]):
            return name
        self.at = start
        return unit_name

    def basis(self, factors: list[Unit], may_name_elements: bool) -> bool:
        """Read a basis, and put it on the factor that it belongs to. Return whether one came next."""
        first, last = factors[0], factors[-1]
        if self.at == len(self.text) or not last.powers or last.is_celsius:
            return False
        if condition := self.take(_CONDITION):
            factors[-1] = _on_basis(last, "at " + condition["words"].replace(" ", "").upper())
            return True

        start = self.at
        opening = self.take(_BEFORE_BASIS)
        is_expressed_as = bool(self.take(_AS))
        is_content = _is_amount(first)  # as mg, mg/kg and mg/L are, but not mg/h
        if is_content and len(factors) > 1:
            is_content = (last**-1).dimension in (_MASS, _AREA, _VOLUME)
        name = self.basis_name(after_amount=is_expressed_as or (may_name_elements and is_content))
        is_closed = True
        if opening and opening["bracket"]:
            is_closed = bool(self.take(_CLOSE_OF_BASIS))
        if not name or not is_closed or (is_expressed_as and not first.powers):
            self.at = start
            return False

        # mg/L N is mg N/L. But mg/kg P2O5 is often per kilogram of P2O5, so only "as" moves that one.
        is_solute = bases.is_substance(name) and ((last**-1).dimension == _VOLUME or name in ("KOH", "TEQ"))
        if is_expressed_as or (is_solute and first.powers):
            factors[0] = _on_basis(first, name, is_expressed_as=True)
        else:
            factors[-1] = _on_basis(last, name)
        return True

    def basis_name(self, after_amount: bool) -> str:
        """Read as many words as belong to a basis, and return its name; empty if there are none."""
        words: list[str] = []
        at = self.at
        while match := _WORD.match(self.text, at):
            word = match[0]
            if bases.is_basis_word(word, after_amount, is_first=not words):
                words.append(word)
                self.at = match.end()
            elif word.lower() == "as" and not words:  # as received
                words.append(word)
            elif not bases.is_filler(word):
                break
            if not self.text.startswith(" ", match.end()):
                break
            at = match.end() + 1
        if len(words) == 1 and words[0].lower() == "as" and words[0] != "As":  # As is arsenic
            return ""
        return bases.basis_named(words)


def _is_inverse(unit: Unit) -> bool:
    return all(power < 0 for _, power in unit.powers)


def _is_percentage(unit: Unit) -> bool:
    """Return whether a unit is a fraction under one name, as %, ppm and % m/v are."""
    if len(unit.powers) != 1:
        return False
    only_atom, _ = unit.powers[0]
    return only_atom.name.startswith(("%", "‰", "pp", "mol%"))


def _is_amount(unit: Unit) -> bool:
    return unit.dimension in (_MASS, _MOLE, _EQUIVALENT) or _is_percentage(unit)


def _on_basis(unit: Unit, name: str, is_expressed_as: bool = False) -> Unit:
    """Return a factor with its basis, as one unit: "kg dw" is a kilogram of dry matter."""
    if _is_inverse(unit):
        return _on_basis(unit**-1, name, is_expressed_as) ** -1
    spelt = f"{unit} {name}"
    power = 1
    if _is_percentage(unit) and not bases.is_substance(name):
        if is_expressed_as:
            spelt = f"{unit} as {name}"
        else:
            power = -1  # % dw is g per 100 g dw
    return Unit.of(unit.as_atom(spelt, (name, power)))
