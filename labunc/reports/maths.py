"""The parts of a typeset equation. A string is set upright, as a number or a word; a list is a row."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

Math: TypeAlias = "str | Variable | Operator | Fraction | Scripts | Root | Fenced | Sequence[Math]"


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Operator:
    sign: Literal["=", "+", "−", "·"]


@dataclass(frozen=True)
class Fraction:
    above: Math
    below: Math


@dataclass(frozen=True)
class Scripts:
    base: Math
    lower: Math = ""
    upper: Math = ""


@dataclass(frozen=True)
class Root:
    inner: Math


@dataclass(frozen=True)
class Fenced:
    inner: Math
    bars: bool = False
