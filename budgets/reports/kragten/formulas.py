"""A model's program as spreadsheet formulas. They hold cell addresses and numbers, and nothing that a user typed."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from budgets.calc.equations.program import Program, Step

# Excel allows 8,192 characters and 64 levels. Well before that, a part gets a row of its own.
MOST_PARTS, MOST_LEVELS = 120, 20
_SUM, _PRODUCT, _ATOM = range(3)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}


class Term(NamedTuple):
    """An expression with a {} for each of the slots that it reads."""

    template: str
    slots: tuple[int, ...] = ()
    binding: int = _ATOM
    parts: int = 1
    levels: int = 0

    def written(self, name_of: Callable[[int], str]) -> str:
        return self.template.format(*map(name_of, self.slots))


class Line(NamedTuple):
    """A row of the sheet. One without a symbol is a step on the way."""

    symbol: str
    unit: str
    slot: int
    term: Term


def lines_of(program: Program) -> list[Line]:
    """In the order of calculation, the measurand last. The conversions of units are among the steps."""
    outputs = [*program.intermediates, program.measurand]
    uses = Counter(operand for step in program.steps.values() for operand in step.operands)
    terms = {slot: _reading(slot) for slot in range(program.input_count)}
    terms |= {slot: Term(number(float(value))) for slot, value in program.constants.items()}
    named = {output.slot: output for output in reversed(outputs)}
    lines = []
    for slot, step in program.steps.items():
        term = terms[slot] = _applied(step, [terms[operand] for operand in step.operands])
        if slot in named or uses[slot] > 1 or term.parts > MOST_PARTS or term.levels > MOST_LEVELS:
            symbol, unit = named[slot][:2] if slot in named else ("", "")
            lines.append(Line(symbol, unit, slot, term))
            terms[slot] = _reading(slot)
    # What is left only renames something else, as in y = x.
    written = {line.symbol for line in lines}
    lines += [Line(*output, terms[output.slot]) for output in outputs if output.symbol not in written]
    return sorted(lines, key=lambda line: line.symbol == program.measurand.symbol)


def number(value: float) -> str:
    text = repr(value).upper().removesuffix(".0")
    return f"({text})" if text.startswith("-") else text


def _reading(slot: int) -> Term:
    return Term("{}", (slot,))


def _applied(step: Step, operands: list[Term]) -> Term:
    binding = _BINDING.get(step.operation, _ATOM)
    if binding != _ATOM:
        left, right = operands
        template = (
            _bracketed(left, left.binding < binding) + step.operation + _bracketed(right, right.binding <= binding)
        )
    elif step.operation == "negative":
        template = f"(-{_bracketed(operands[0], operands[0].binding < _ATOM)})"
    else:  # never ^, with which a spreadsheet reads -a^2 as (-a)^2 and a^b^c as (a^b)^c
        function = "POWER" if step.operation == "^" else step.operation.upper()
        template = f"{function}({','.join(operand.template for operand in operands)})"
    slots = tuple(slot for operand in operands for slot in operand.slots)
    levels = max(operand.levels for operand in operands) + (binding == _ATOM)
    return Term(template, slots, binding, 1 + sum(operand.parts for operand in operands), levels)


def _bracketed(term: Term, when: bool) -> str:
    return f"({term.template})" if when else term.template
