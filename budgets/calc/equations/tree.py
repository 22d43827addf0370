"""The nodes of a parsed equation.

Sums and products are flat, so a tree is only as deep as its brackets, however long its text.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field

MAX_DEPTH = 100
# Walking one level of brackets can take a dozen calls, and Python allows only 1,000 in all by default.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 25 * MAX_DEPTH))


@dataclass(frozen=True, slots=True)
class _Typed:
    text: str = field(compare=False)  # as typed, for messages
    start: int = field(default=0, compare=False, kw_only=True)  # where a constant or a call begins in its equation


@dataclass(frozen=True, slots=True)
class Constant(_Typed):
    """A number or π, with the unit that follows it in square brackets, if any."""

    value: float
    digits: str
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Symbol(_Typed):
    """An input, or the result of an earlier equation."""

    name: str


@dataclass(frozen=True, slots=True)
class Negation(_Typed):
    """A minus sign with nothing before it."""

    operand: "Node"


@dataclass(frozen=True, slots=True)
class Sum(_Typed):
    """Two or more terms, added or subtracted from left to right."""

    terms: tuple[tuple[str, "Node"], ...]  # each with + or -; the first with +


@dataclass(frozen=True, slots=True)
class Product(_Typed):
    """Two or more factors, multiplied or divided from left to right."""

    factors: tuple[tuple[str, "Node"], ...]  # each with * or /; the first with *


@dataclass(frozen=True, slots=True)
class Power(_Typed):
    """A base raised to an exponent, typed with ^ or as a superscript."""

    base: "Node"
    exponent: "Node"


@dataclass(frozen=True, slots=True)
class Call(_Typed):
    """A function of one argument, such as sqrt(x)."""

    function: str
    argument: "Node"


Node = Constant | Symbol | Negation | Sum | Product | Power | Call


@dataclass(frozen=True, slots=True)
class Equation:
    """One line of a model: `symbol = expression`."""

    symbol: str
    expression: Node
    text: str = field(default="", compare=False)


def symbols_in(node: Node) -> Iterator[str]:
    """Yield the symbols of an expression in the order typed, with repeats."""
    match node:
        case Symbol():
            yield node.name
        case Negation(operand=inner) | Call(argument=inner):
            yield from symbols_in(inner)
        case Sum(terms=parts) | Product(factors=parts):
            for _, part in parts:
                yield from symbols_in(part)
        case Power():
            yield from symbols_in(node.base)
            yield from symbols_in(node.exponent)


def input_symbols(equations: list[Equation]) -> list[str]:
    """Return the symbols that no equation defines, each once, in the order typed."""
    defined = {equation.symbol for equation in equations}
    used: list[str] = []
    for equation in equations:
        used += symbols_in(equation.expression)
    return [name for name in dict.fromkeys(used) if name not in defined]
