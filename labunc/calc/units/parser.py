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
from labunc.calc.units.spelling import PERCENT, normalised, percent_named
from labunc.calc.units.vocabulary import atom, is_unit_name

MAX_LENGTH = 60

_LETTER = r"[^\W\d_]"
_FACTOR = re.compile(rf"(?:(?P<amount>[0-9]+(?:[.,][0-9]+)?) ?)?(?P<name>{PERCENT}|[%‰]|°{_LETTER}*|{_LETTER}+)")
_POWER_OF_TEN = re.compile(r"10\^([+-]?[0-9]{1,2})(?![0-9])")
_EXPONENT = re.compile(r"\^\(([+-]?[0-9]{1,2}(?:/[1-9])?)\)|\^?([+-]?[0-9]{1,2})(?![0-9]|[.,][0-9])")
_TIMES = re.compile(r" ?[·*.] ?| (?=[^/)])")
_OVER = re.compile(r" ?/ ?| per | PER ")
_NOTHING_ABOVE = re.compile("1?(?= ?/)")
_OPEN, _CLOSE = re.compile(r"\("), re.compile(r"\)")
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
_MASS, _MOLE, _EQUIVALENT = (frozenset({(base, 1)}) for base in ("gram", "mole", "eq"))
_AREA, _VOLUME = (frozenset({("meter", power)}) for power in (2, 3))


class _Ambiguous(UnitError):
    """A unit in capitals that has two readings."""


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """Empty text, `1` and `-` mean a plain number."""
    typed = " ".join(text.split())
    if len(typed) > MAX_LENGTH:
        raise UnitError(f"A unit can be at most {MAX_LENGTH} characters long.")
    cleaned = normalised(typed)
    if cleaned in ("", "1", "-"):
        return ONE
    if scale := scales.named_scale(cleaned):
        unit = Unit.of(scale)
    elif match := scales.LOGARITHM.fullmatch(cleaned):
        argument = match["bracketed"] or match["unit"]
        inner = _in_any_case(argument, typed) if argument else ONE
        unit = Unit.of(scales.logarithm_of(match["function"], inner))
    else:
        unit = _in_any_case(cleaned, typed)
    return replace(unit, typed=typed)


def _in_any_case(text: str, typed: str) -> Unit:
    """Read a unit as it is written, or else as one that was put into capitals."""
    per_square_or_cubic_metre = text.isupper() and re.search(r"/M\^?[23]", text)  # and not per molar cubed
    try:
        return _Parser(text, typed, in_capitals=bool(per_square_or_cubic_metre)).whole()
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
    def __init__(self, text: str, typed: str, in_capitals: bool) -> None:
        self.text, self.typed, self.at = text, typed, 0
        self.in_capitals = in_capitals

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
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
        # In the brackets of J/(g K) and J (g K)-1, K is the kelvin.
        may_name_elements = self.at <= 1 and not _INVERTED_BRACKET.match(self.text, self.at)
        factors = [ONE if self.take(_NOTHING_ABOVE) else self.power(below)]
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
        if match := self.take(_POWER_OF_TEN):
            return Unit.of(Atom(match[0], Fraction(10) ** int(match[1])))
        if self.take(_OPEN):
            is_inverted = self.at > 1 and bool(_INVERTED_BRACKET.match(self.text, self.at))  # g (100 g)-1
            unit = self.quotient(below or is_inverted)
            if not self.take(_CLOSE):
                raise self.error("A bracket is not closed.")
            return self.raised(unit)
        if not (match := self.take(_FACTOR)):
            raise self.error()
        name = self.without_basis(match["name"])
        unit = self.raised(Unit.of(self.named(name, below)))
        if not match["amount"]:
            return unit
        if not below and match.start() > 0 and _is_inverse(unit):  # g 100 g-1
            return self.amount(match["amount"], unit**-1, below=True) ** -1
        return self.amount(match["amount"], unit, below)

    def raised(self, unit: Unit) -> Unit:
        if not (match := self.take(_EXPONENT)):
            return unit
        if not (power := Fraction(match[1] or match[2])):
            raise self.error()
        return unit ** (int(power) if power.denominator == 1 else power)

    def named(self, name: str, below: bool) -> Atom:
        if "%" in name:
            name = percent_named(name)
        elif self.in_capitals:
            name = self.from_capitals(name, below)
        try:
            return atom(name)
        except UnitError as error:
            raise (error if name == self.typed else self.error(str(error))) from None

    def from_capitals(self, name: str, below: bool) -> str:
        readings = plausible_readings(name, below, self.text[self.at :])
        others = self.text.replace(name, "")
        if name == "ML" and not others.isupper() and others not in ("/100 ", "/"):
            readings.append("megalitres")  # nothing else shows that small letters were lost
        if len(readings) > 1:
            choices = " or ".join(with_reading(self.text, name, reading) for reading in readings)
            raise _Ambiguous(f"The unit {quoted(self.typed)} could mean {choices}. Write it in its proper letter case.")
        return readings[0] if readings else name

    def amount(self, number: str, unit: Unit, below: bool) -> Unit:
        """The 100 mL of mg/100 mL. Above the stroke, a number is a value typed in the wrong field."""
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
        if not match or is_unit_name(name) or not is_unit_name(match[1]):
            return name
        start = self.at - len(match[2])
        word = _WORD.match(self.text, start)
        if not word or not bases.may_touch_its_unit(word[0]):
            return name
        self.at = start
        return match[1]

    def basis(self, factors: list[Unit], may_name_elements: bool) -> bool:
        """Read a basis, if one comes next, and put it on the factor that it belongs to."""
        first, last = factors[0], factors[-1]
        if self.at == len(self.text) or not last.powers or last.is_celsius:
            return False
        if condition := self.take(_CONDITION):
            factors[-1] = _on_basis(last, "at " + condition["words"].replace(" ", "").upper())
            return True

        start = self.at
        opening = self.take(_BEFORE_BASIS)
        is_expressed_as = bool(self.take(_AS))
        is_content = _is_amount(first) and (len(factors) == 1 or (last**-1).dimension in (_MASS, _AREA, _VOLUME))
        name = self.basis_name(after_amount=is_expressed_as or (may_name_elements and is_content))
        is_closed = not (opening and opening["bracket"]) or self.take(_CLOSE_OF_BASIS)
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
        if [word.lower() for word in words] == ["as"] and words != ["As"]:
            return ""
        return bases.basis_named(words)


def _is_inverse(unit: Unit) -> bool:
    return all(power < 0 for _, power in unit.powers)


def _is_percentage(unit: Unit) -> bool:
    """Return whether a unit is a fraction under one name, as %, ppm and % m/v are."""
    return len(unit.powers) == 1 and unit.powers[0][0].name.startswith(("%", "‰", "pp", "mol%"))


def _is_amount(unit: Unit) -> bool:
    return unit.dimension in (_MASS, _MOLE, _EQUIVALENT) or _is_percentage(unit)


def _on_basis(unit: Unit, name: str, is_expressed_as: bool = False) -> Unit:
    """Return a factor with its basis, as one unit: "kg dw" is a kilogram of dry matter."""
    if _is_inverse(unit):
        return _on_basis(unit**-1, name, is_expressed_as) ** -1
    spelt, power = f"{unit} {name}", 1
    if _is_percentage(unit) and not bases.is_substance(name):
        if is_expressed_as:
            spelt = f"{unit} as {name}"
        else:
            power = -1  # % dw is g per 100 g dw
    return Unit.of(unit.as_atom(spelt, (name, power)))
