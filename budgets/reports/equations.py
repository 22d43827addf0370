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
    return Subscripted(*split_symbol(name))


def equation(typed: str) -> Equation:
    parsed = parse_equation(typed)
    return Equation(_typeset(parsed) if _levels(parsed.expression) <= MOST_LEVELS else None, typed)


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
    return Scripts(Variable(base), lower=index) if index else Variable(base)


def _bracketed(node: Node, when: bool = True) -> Math:
    return Fenced(_node(node)) if when else _node(node)


def _factors(factors: list[Node]) -> Math:
    row: list[Math] = []
    for factor in factors:
        row += [Operator("·"), _bracketed(factor, len(factors) > 1 and isinstance(factor, Sum | Negation))]
    return row[1:]


def _node(node: Node) -> Math:
    match node:
        case Constant():
            return f"{worded(node.digits)} {node.unit}".rstrip()
        case Symbol():
            return _variable(node.name)
        case Negation():
            return [Operator("−"), _bracketed(node.operand, isinstance(node.operand, Sum | Negation))]
        case Sum():
            row = [_node(node.terms[0][1])]
            for sign, term in node.terms[1:]:
                row += [Operator("+" if sign == "+" else "−"), _bracketed(term, isinstance(term, Sum | Negation))]
            return row
        case Product():
            above, below = split_fraction(node)
            return Fraction(_factors(above), _factors(below)) if below else _factors(above)
        case Power():
            bare = isinstance(node.base, Symbol) or (isinstance(node.base, Constant) and not node.base.unit)
            return Scripts(_bracketed(node.base, not bare), upper=_node(node.exponent))
        case Call(function="sqrt"):
            return Root(_node(node.argument))
        case Call(function="abs"):
            return Fenced(_node(node.argument), bars=True)
        case Call():
            return [Scripts("log", "10") if node.function == "log10" else node.function, _bracketed(node.argument)]
