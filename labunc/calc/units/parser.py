"""From typed text to a unit: `mg/100 mL`, `mg·L⁻¹`, `mg L-1`, `dm3`, `% m/m`."""

import re
import unicodedata
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from labunc.calc.numerals import read_number
from labunc.calc.refusal import quoted
from labunc.calc.units.algebra import ONE, Atom, Unit, UnitError
from labunc.calc.units.vocabulary import atom

MAX_LENGTH = 60

_SUPERSCRIPTS = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOOKALIKES = str.maketrans({"μ": "µ", "−": "-", "–": "-", "⋅": "·", "∙": "·", "•": "·", "×": "·", "∕": "/"})
_PERCENT_FORMS = {
    "% m/m": r"% ?\(?[mw]/[mw]\)?|wt\.? ?%|% ?wt",
    "% v/v": r"% ?\(?[vV]/[vV]\)?|vol\.? ?%|% ?vol",
    "% m/v": r"% ?\(?[mw]/[vV]\)?",
    "mol%": r"mol ?%|% ?mol",
}
_NAME = "|".join([*_PERCENT_FORMS.values(), r"[%‰]|°[^\W\d_]*|[^\W\d_]+"])
_FACTOR = re.compile(rf"(?:(?P<amount>[0-9]+(?:[.,][0-9]+)?) ?)?(?P<name>{_NAME})")
_POWER_OF_TEN = re.compile(r"10\^([+-]?[0-9]{1,2})(?![0-9])")
_EXPONENT = re.compile(r"\^\(([+-]?[0-9]{1,2}(?:/[1-9])?)\)|\^?([+-]?[0-9]{1,2})(?![0-9]|[.,][0-9])")
_TIMES = re.compile(r" ?[·*.] ?| (?=[^/)])")
_OVER = re.compile(r" ?/ ?| per ")
_NOTHING_ABOVE = re.compile("1?(?= ?/)")
_OPEN, _CLOSE = re.compile(r"\("), re.compile(r"\)")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit:
    """Empty text, `1` and `-` mean a plain number."""
    typed = " ".join(text.split())
    if len(typed) > MAX_LENGTH:
        raise UnitError(f"A unit can be at most {MAX_LENGTH} characters long.")
    cleaned = _normalised(typed)
    if cleaned in ("", "1", "-"):
        return ONE
    return replace(_Parser(cleaned, typed).whole(), typed=typed)


def _normalised(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda match: "^" + match[0], text.replace("º", "°").replace("˚", "°"))
    text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return re.sub("° ?[CС]", "°C", text).replace("**", "^").replace("( ", "(").replace(" )", ")")


class _Parser:
    def __init__(self, text: str, typed: str) -> None:
        self.text, self.typed, self.at = text, typed, 0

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
        unit = ONE if self.take(_NOTHING_ABOVE) else self.power(below)
        divided = False
        while True:
            if self.take(_OVER):
                unit, divided = unit / self.power(below=True), True
            elif self.take(_TIMES):
                factor = self.power(below)
                if divided:
                    raise self.error("Put brackets around all that follows the stroke, as in J/(mol·K).")
                unit *= factor
            else:
                return unit

    def power(self, below: bool) -> Unit:
        if match := self.take(_POWER_OF_TEN):
            return Unit.of(Atom(match[0], Fraction(10) ** int(match[1])))
        if self.take(_OPEN):
            unit = self.quotient(below)
            if not self.take(_CLOSE):
                raise self.error("A bracket is not closed.")
            return self.raised(unit)
        if not (match := self.take(_FACTOR)):
            raise self.error()
        unit = self.raised(Unit.of(self.named(match["name"])))
        return self.amount(match["amount"], unit, below) if match["amount"] else unit

    def raised(self, unit: Unit) -> Unit:
        if not (match := self.take(_EXPONENT)):
            return unit
        if not (power := Fraction(match[1] or match[2])):
            raise self.error()
        return unit ** (int(power) if power.denominator == 1 else power)

    def named(self, name: str) -> Atom:
        if "%" in name:
            name = next((form for form, pattern in _PERCENT_FORMS.items() if re.fullmatch(pattern, name)), name)
        try:
            return atom(name)
        except UnitError as error:
            raise (error if name == self.typed else self.error(str(error))) from None

    def amount(self, number: str, unit: Unit, below: bool) -> Unit:
        """The 100 mL of mg/100 mL. Above the stroke, a number is a value typed in the wrong field."""
        try:
            size = Fraction(read_number(number))
        except ValueError as error:
            raise self.error(str(error)) from None
        if not below or not size:
            raise self.error("A number can only follow the stroke, as in mg/100 mL.")
        return Unit.of(Atom(f"{number} {unit}", size * unit.scale, unit.dimension))
