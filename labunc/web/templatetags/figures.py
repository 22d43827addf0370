"""Numbers on pages. A missing one is a dash."""

import re
from decimal import Decimal

from django import template

from labunc.calc import rounding
from labunc.laboratory.preferences import PREFERENCES

register = template.Library()

Figure = float | Decimal | None
NONE = "–"
# What a user typed stands in quotes, and is passed over. So are codes (B89.7, S-1.2) and clauses (7.8.6).
_IN_A_SENTENCE = re.compile(
    r"“[^”]*”|(?<![\w.,/])(?<!\w-)(?:(?P<decimal>\d+\.\d+)(?!\d*\.\d)|(?P<grouped>[1-9]\d{0,2}(?:,\d{3})+)(?!\d))"
)


def _signed(text: str) -> str:
    text = PREFERENCES.get().written(text)
    return "−" + text[1:] if text.startswith("-") else text


def _is_number(number: object) -> bool:
    return isinstance(number, int | float | Decimal)


@register.filter
def sig(number: Figure, digits: int = 3) -> str:
    """A computed figure, to so many significant digits."""
    return _signed(rounding.significant(float(number or 0), digits)) if _is_number(number) else NONE


@register.filter
def plain(number: Figure, digits: int = 10) -> str:
    """A figure as it was typed."""
    if isinstance(number, Decimal):
        return _signed(f"{number:f}")
    return _signed(rounding.plain(number or 0, digits)) if _is_number(number) else NONE


@register.filter
def beside(value: Figure, uncertainty: Figure) -> str:
    """A value to the second significant digit of its uncertainty."""
    return _signed(rounding.beside(float(value or 0), float(uncertainty or 0))) if _is_number(value) else NONE


@register.simple_tag
def statement(value: Figure, expanded: Figure, unit: str = "") -> str:
    """`(1002.7 ± 1.7) mg/L`."""
    chosen = PREFERENCES.get()
    figures = rounding.statement(float(value or 0), float(expanded or 0), rounding=chosen.rounding)
    return f"{chosen.written(figures)} {unit}".rstrip()


@register.filter
def worded(text: str) -> str:
    """A sentence that a calculation wrote, with its figures as the laboratory writes them."""
    if PREFERENCES.get().decimal_mark == "." or isinstance(text, _Worded):
        return text
    return _Worded(_IN_A_SENTENCE.sub(_with_a_comma, str(text)))


class _Worded(str):
    """Text that has its commas already. A second pass would take 1,234 for thousands."""


def _with_a_comma(found: re.Match[str]) -> str:
    if found["grouped"]:
        return found[0].replace(",", "\u202f")
    return found[0].replace(".", ",") if found["decimal"] else found[0]


@register.filter
def dof(number: float | None) -> str:
    return "∞" if number is None or number > 1e6 else plain(round(number, 1 if number < 100 else 0))


@register.filter
def percent(fraction: float | None, decimals: int = 0) -> str:
    return _signed(f"{100 * (fraction or 0):.{decimals}f}\u00a0%") if _is_number(fraction) else NONE
