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
    value: float
    digits: str
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Symbol(_Typed):
    name: str


@dataclass(frozen=True, slots=True)
class Negation(_Typed):
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Sum(_Typed):
    terms: tuple[tuple[str, "Node"], ...]  # each with + or -; the first with +


@dataclass(frozen=True, slots=True)
class Product(_Typed):
    factors: tuple[tuple[str, "Node"], ...]  # each with * or /; the first with *


@dataclass(frozen=True, slots=True)
class Power(_Typed):
    base: "Node"
    exponent: "Node"


@dataclass(frozen=True, slots=True)
class Call(_Typed):
    function: str
    argument: "Node"


Node = Constant | Symbol | Negation | Sum | Product | Power | Call


@dataclass(frozen=True, slots=True)
class Equation:
    symbol: str
    expression: Node
    text: str = field(default="", compare=False)


def symbols_in(node: Node) -> Iterator[str]:
    """In the order typed, with repeats."""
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
    """The symbols that no equation defines, in the order typed."""
    defined = {equation.symbol for equation in equations}
    used = dict.fromkeys(name for equation in equations for name in symbols_in(equation.expression))
    return [name for name in used if name not in defined]
