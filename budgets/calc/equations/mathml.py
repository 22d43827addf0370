"""An equation typeset as MathML, which browsers draw by themselves."""

import unicodedata
from html import escape

from budgets.calc.equations.tree import Call, Constant, Equation, Negation, Node, Power, Product, Sum, Symbol

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau phi chi psi omega"
)
_GREEK = {
    spelt: unicodedata.lookup(f"GREEK {size} LETTER {name.replace('lambda', 'lamda')}")
    for name in _GREEK_NAMES.split()
    for spelt, size in ((name, "SMALL"), (name.title(), "CAPITAL"))
}


def split_symbol(name: str) -> tuple[str, str]:
    """A symbol's letter and its subscript, with Greek spelt out: `d_alpha` is d and α."""
    base, _, index = name.partition("_")
    if not (base and index):
        base, index = name, ""
    return _GREEK.get(base, base), ",".join(_GREEK.get(part, part) for part in index.split("_"))


def split_fraction(node: Product) -> tuple[list[Node], list[Node]]:
    """The factors above and below the line."""
    return [f for sign, f in node.factors if sign == "*"], [f for sign, f in node.factors if sign == "/"]


def equation_mathml(equation: Equation) -> str:
    body = f"{_symbol(equation.symbol)}<mo>=</mo>{_node(equation.expression)}"
    return f'<math display="block">{body}</math>'


def _symbol(name: str) -> str:
    base, index = map(escape, split_symbol(name))
    return f"<msub><mi>{base}</mi><mtext>{index}</mtext></msub>" if index else f"<mi>{base}</mi>"


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _bracketed(node: Node, when: bool = True) -> str:
    return _row("<mo>(</mo>", _node(node), "<mo>)</mo>") if when else _node(node)


def _factors(factors: list[Node]) -> str:
    shown = (_bracketed(f, len(factors) > 1 and isinstance(f, Sum | Negation)) for f in factors)
    return _row("<mo>·</mo>".join(shown))


def _node(node: Node) -> str:
    match node:
        case Constant():
            unit = f"<mtext>&#8239;{escape(node.unit)}</mtext>" if node.unit else ""
            return _row(f"<mn>{escape(node.digits)}</mn>", unit)
        case Symbol():
            return _symbol(node.name)
        case Negation():
            return _row("<mo>−</mo>", _bracketed(node.operand, isinstance(node.operand, Sum | Negation)))
        case Sum():
            signs = ["", *("<mo>+</mo>" if sign == "+" else "<mo>−</mo>" for sign, _ in node.terms[1:])]
            pairs = zip(signs, (term for _, term in node.terms), strict=True)
            return _row(*(s + _bracketed(t, bool(s) and isinstance(t, Sum | Negation)) for s, t in pairs))
        case Product():
            above, below = split_fraction(node)
            return f"<mfrac>{_factors(above)}{_factors(below)}</mfrac>" if below else _factors(above)
        case Power():
            bare = isinstance(node.base, Symbol) or (isinstance(node.base, Constant) and not node.base.unit)
            return f"<msup>{_bracketed(node.base, not bare)}{_node(node.exponent)}</msup>"
        case Call(function="sqrt"):
            return f"<msqrt>{_node(node.argument)}</msqrt>"
        case Call(function="abs"):
            return _row("<mo>|</mo>", _node(node.argument), "<mo>|</mo>")
        case Call():
            name = "<msub><mi>log</mi><mn>10</mn></msub>" if node.function == "log10" else f"<mi>{node.function}</mi>"
            return _row(name, _bracketed(node.argument))
