"""A parsed equation in the parts that a report typesets, bracketed as on the page."""

from budgets.calc.equations import tree
from budgets.calc.equations.mathml import split_fraction, split_symbol
from budgets.calc.equations.parser import parse_equation
from budgets.calc.equations.tree import Call, Constant, Negation, Node, Power, Product, Sum, Symbol
from labunc.reports import Equation, Subscripted
from labunc.reports.maths import Fenced, Fraction, Math, Operator, Root, Scripts, Variable
from labunc.web.templatetags.figures import worded

MOST_LEVELS = 12  # deeper than this is unreadable, and soon more than Typst can nest


def symbol(name: str) -> Subscripted:
    """Return a symbol with its index as a subscript."""
    return Subscripted(*split_symbol(name))


def equation(typed: str) -> Equation:
    """Return an equation for a report: typeset, or only as typed where it is nested too deeply."""
    parsed = parse_equation(typed)
    if _levels(parsed.expression) > MOST_LEVELS:
        return Equation(None, typed)
    return Equation(_typeset(parsed), typed)


def _typeset(parsed: tree.Equation) -> Math:
    return [_variable(parsed.symbol), Operator("="), _node(parsed.expression)]


def _levels(node: Node) -> int:
    match node:
        case Negation(operand=inner) | Call(argument=inner):
            return 1 + _levels(inner)
        case Sum(terms=parts) | Product(factors=parts):
            return 1 + max(_levels(part) for _, part in parts)
        case Power():
            return 1 + max(_levels(node.base), _levels(node.exponent))
    return 0


def _variable(name: str) -> Math:
    base, index = split_symbol(name)
    if index:
        return Scripts(Variable(base), lower=index)
    return Variable(base)


def _bracketed(node: Node, when: bool = True) -> Math:
    if when:
        return Fenced(_node(node))
    return _node(node)


def _has_a_sign(node: Node) -> bool:
    return isinstance(node, Sum | Negation)


def _factors(factors: list[Node]) -> Math:
    row: list[Math] = []
    for factor in factors:
        if row:
            row.append(Operator("·"))
        needs_brackets = len(factors) > 1 and _has_a_sign(factor)
        row.append(_bracketed(factor, needs_brackets))
    return row


def _node(node: Node) -> Math:
    match node:
        case Constant():
            return f"{worded(node.digits)} {node.unit}".rstrip()
        case Symbol():
            return _variable(node.name)
        case Negation():
            return [Operator("−"), _bracketed(node.operand, _has_a_sign(node.operand))]
        case Sum():
            row = [_node(node.terms[0][1])]
            for sign, term in node.terms[1:]:
                if sign == "+":
                    row.append(Operator("+"))
                else:
                    row.append(Operator("−"))
                row.append(_bracketed(term, _has_a_sign(term)))
            return row
        case Product():
            above, below = split_fraction(node)
            if below:
                return Fraction(_factors(above), _factors(below))
            return _factors(above)
        case Power():
            is_plain_number = isinstance(node.base, Constant) and not node.base.unit
            bare = is_plain_number or isinstance(node.base, Symbol)
            return Scripts(_bracketed(node.base, not bare), upper=_node(node.exponent))
        case Call(function="sqrt"):
            return Root(_node(node.argument))
        case Call(function="abs"):
            return Fenced(_node(node.argument), bars=True)
        case Call(function="log10"):
            return [Scripts("log", "10"), _bracketed(node.argument)]
        case Call():
            return [node.function, _bracketed(node.argument)]
