"""The arithmetic that an equation can do: each operation with its exact derivatives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

# A NumPy scalar, or an array with one entry for each point or trial.
Values = Any


class Operation(NamedTuple):
    """An arithmetic operation or a function, with its derivatives."""

    apply: np.ufunc
    # (result, *operands) -> the partial derivative with respect to each operand
    partials: Callable[..., tuple[Values, ...]]
    undefined: str = ""  # why it can have no value


def _power_partials(y: Values, base: Values, exponent: Values) -> tuple[Values, Values]:
    """Differentiate y = aᵇ: b aᵇ⁻¹ by the base, and y ln a by the exponent. At a = 0, 0 × ∞ counts as 0."""
    by_base = np.where(exponent == 0, 0.0, exponent * base ** (exponent - 1))
    by_exponent = np.where(y == 0, 0.0, y * np.log(base))
    return by_base, by_exponent


_LOGARITHM = "is the logarithm of zero or of a negative number"
_ARC = "needs a number from −1 to 1"

# In the derivatives, y is the result, and a and b are the operands.
OPERATIONS = {
    "+": Operation(np.add, lambda y, a, b: (1.0, 1.0)),
    "-": Operation(np.subtract, lambda y, a, b: (1.0, -1.0)),
    "*": Operation(np.multiply, lambda y, a, b: (b, a)),
    "/": Operation(np.divide, lambda y, a, b: (1 / b, -y / b), "divides by zero"),
    "^": Operation(np.power, _power_partials, "raises zero or a negative number to a power that it has none of"),
    "negative": Operation(np.negative, lambda y, a: (-1.0,)),
    "sqrt": Operation(np.sqrt, lambda y, a: (0.5 / y,), "is the square root of a negative number"),
    "exp": Operation(np.exp, lambda y, a: (y,)),
    "ln": Operation(np.log, lambda y, a: (1 / a,), _LOGARITHM),
    "log10": Operation(np.log10, lambda y, a: (1 / (a * np.log(10)),), _LOGARITHM),
    "abs": Operation(np.abs, lambda y, a: (np.sign(a),)),
    "sin": Operation(np.sin, lambda y, a: (np.cos(a),)),
    "cos": Operation(np.cos, lambda y, a: (-np.sin(a),)),
    "tan": Operation(np.tan, lambda y, a: (1 + y * y,)),
    "asin": Operation(np.arcsin, lambda y, a: (1 / np.sqrt(1 - a * a),), _ARC),
    "acos": Operation(np.arccos, lambda y, a: (-1 / np.sqrt(1 - a * a),), _ARC),
    "atan": Operation(np.arctan, lambda y, a: (1 / (1 + a * a),)),
}
