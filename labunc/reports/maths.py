"""The parts of a typeset equation. A string is set upright, as a number or a word; a list is a row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Math: TypeAlias = "str | Variable | Operator | Fraction | Scripts | Root | Fenced | Sequence[Math]"


@dataclass(frozen=True)
class Variable:
    """A quantity's symbol."""

    name: str


@dataclass(frozen=True)
class Operator:
    """A sign between two terms."""

    sign: Literal["=", "+", "−", "·"]


@dataclass(frozen=True)
class Fraction:
    """A numerator over a denominator."""

    above: Math
    below: Math


@dataclass(frozen=True)
class Scripts:
    """A base with a subscript, a superscript or both."""

    base: Math
    lower: Math = ""
    upper: Math = ""


@dataclass(frozen=True)
class Root:
    """A square root."""

    inner: Math


@dataclass(frozen=True)
class Fenced:
    """An expression in brackets, or between the bars of an absolute value."""

    inner: Math
    bars: bool = False
