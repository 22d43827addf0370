"""From parsed equations to a program: dimensions are checked here, and conversions become steps.

A term keeps the unit that its symbols give it, and is converted only where it must be: in a sum, in a
function, and at the end. The arithmetic thus stays as close to the typed figures as it can.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from budgets.calc.equations.conversions import MOST_FACTORS, Tens, exponent_of_ten, repeated_conversion
from budgets.calc.equations.operations import OPERATIONS
from budgets.calc.equations.program import Output, Program, Step
from budgets.calc.equations.tree import Call, Constant, Equation, Negation, Node, Power, Product, Sum, Symbol
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.rounding import plain
from labunc.calc.schema import Notice
from labunc.calc.units import ONE, Unit, UnitError, conversion_factor, parse_unit

MAX_STEPS = 50_000
ZERO_CELSIUS = 273.15


class Term(NamedTuple):
    slot: int
    text: str
    unit: Unit = ONE  # °C alone marks a point on that scale
    tens: Tens = ()
    is_difference: bool = False  # of two temperatures in °C


class Compiler:
    """With `convert` off, every unit is only a label and the arithmetic is as typed."""

    def __init__(self, inputs: dict[str, Unit], convert: bool) -> None:
        self.program = Program(len(inputs))
        self.convert = convert
        self.notices: list[Notice] = []
        self.known = {name: Term(slot, name, unit) for slot, (name, unit) in enumerate(inputs.items())}
        self.line = 0

    def compile(self, equations: list[Equation], unit: str) -> Program:
        last = equations[-1]
        for self.line, equation in enumerate(equations):
            try:
                self.known[equation.symbol] = self.term(equation.expression)
                if self.line < len(equations) - 1:
                    self.program.intermediates.append(self.output(equation.symbol))
            except UnitError as error:
                raise self.refusal(str(error)) from None
        try:
            self.program.measurand = self.output(last.symbol, unit)
        except UnitError as error:
            raise Refusal("unit", str(error)) from None
        return self.program

    def refusal(self, message: str) -> Refusal:
        return Refusal(f"equations.{self.line}", message)

    def constant(self, value: float) -> int:
        slot = self.program.size
        self.program.constants[slot] = np.float64(value)
        return slot

    def step(self, operation: str, text: str, *operands: int) -> int:
        if self.program.constants.keys() >= set(operands):
            value = OPERATIONS[operation].apply(*(self.program.constants[operand] for operand in operands))
            if np.isfinite(value):  # otherwise it stays a step, and evaluating it gives the reason
                return self.constant(value)
        slot = self.program.size
        if slot > MAX_STEPS:
            raise self.refusal(f"The equations together can hold at most {MAX_STEPS:,} operations.")
        self.program.steps[slot] = Step(operation, operands, self.line, text)
        return slot

    def term(self, node: Node) -> Term:
        match node:
            case Constant():
                unit = parse_unit(node.unit) if self.convert else ONE
                ten = None if node.unit else exponent_of_ten(node.value)
                return Term(self.constant(node.value), node.text, unit, (ten,) if ten else ())
            case Symbol():
                known = self.known[node.name]
                return known if known.text == node.text else known._replace(text=node.text)
            case Negation():
                inner = self.term(node.operand)
                if not isinstance(node.operand, Constant):  # −20[°C] is a temperature
                    self.not_celsius(inner)
                return inner._replace(slot=self.step("negative", node.text, inner.slot), text=node.text)
            case Sum():
                total, *others = [self.term(part) for _, part in node.terms]
                for (sign, _), other in zip(node.terms[1:], others, strict=True):
                    total = self.added(total, sign, other, node.text)
                return total
            case Product():
                return self.product(node)
            case Power():
                return self.power(self.term(node.base), self.term(node.exponent), node.text)
            case Call():
                return self.call(node.function, self.term(node.argument), node.text)

    def product(self, node: Product) -> Term:
        first, *others = [self.not_celsius(self.term(part)) for _, part in node.factors]
        slot, units, tens = first.slot, [], first.tens
        for (sign, _), factor in zip(node.factors[1:], others, strict=True):
            slot = self.step(sign, node.text, slot, factor.slot)
            units.append((factor.unit, 1 if sign == "*" else -1))
            tens += factor.tens if sign == "*" else tuple(-ten for ten in factor.tens)
        return Term(slot, node.text, _as_step(first.unit.times(units)), tens[:MOST_FACTORS])

    def power(self, base: Term, exponent: Term, text: str) -> Term:
        exponent = self.plain_number(exponent, "An exponent")
        fixed = self.program.constants.get(exponent.slot)
        if fixed is None or not self.not_celsius(base).unit.dimension:
            base = self.plain_number(base, "What is raised to a power that varies")
            slot = self.step("^", text, base.slot, exponent.slot)
            ten = exponent_of_ten(self.program.constants.get(slot, 0))
            return Term(slot, text, ONE, (ten,) if ten else ())
        ratio = Fraction(fixed).limit_denominator(12)
        if not np.isclose(float(ratio), fixed, rtol=1e-9, atol=0):
            self.plain_number(base, f"What is raised to the power {plain(fixed)}")
        return Term(self.step("^", text, base.slot, exponent.slot), text, _as_step(base.unit**ratio))

    def call(self, function: str, argument: Term, text: str) -> Term:
        unit = self.not_celsius(argument).unit
        if function == "sqrt" and unit.dimension:
            unit = _as_step(unit ** Fraction(1, 2))
        elif function != "abs":
            argument, unit = self.plain_number(argument, f"The argument of {function}"), ONE
        return Term(self.step(function, text, argument.slot), text, unit)

    def added(self, a: Term, sign: str, b: Term, text: str) -> Term:
        zero = self.program.constants.get(b.slot) == 0 and b.unit == ONE
        if a.unit.dimension != b.unit.dimension and not zero:
            parts = f"{quoted(a.text)} is {a.unit.described()} and {quoted(b.text)} is {b.unit.described()}"
            hint = " Give a constant its unit, as in 20[°C]." if ONE in (a.unit, b.unit) else ""
            raise self.refusal(f"{parts}, so they cannot be added or subtracted.{hint}")
        if zero:
            return a
        if a.unit.is_celsius or b.unit.is_celsius:
            return self.added_temperatures(a, sign, b, text)
        unit = a.unit
        if not (a.unit.typed and b.unit.typed):  # relative corrections add up: 1 + dm/m + dV/V
            unit = replace(unit, fraction_of=a.unit.fraction_of | b.unit.fraction_of)
            b = b._replace(unit=replace(b.unit, fraction_of=unit.fraction_of))
        self.notice_repeat(a, b.unit)
        slot = self.step(sign, text, a.slot, self.converted(b, unit).slot)
        return Term(slot, text, unit, a.tens if a.tens == b.tens else (), a.is_difference and b.is_difference)

    def added_temperatures(self, a: Term, sign: str, b: Term, text: str) -> Term:
        kelvin, celsius = parse_unit("K"), parse_unit("°C")
        if a.unit.is_celsius and b.unit.is_celsius:
            if sign == "+":
                both = f"{quoted(a.text)} and {quoted(b.text)} are both points on the °C scale"
                raise self.refusal(f"{both} and cannot be added. Enter a correction or a difference in K.")
            return Term(self.step("-", text, a.slot, b.slot), text, kelvin, is_difference=True)
        if b.unit.is_celsius and sign == "-":  # only a temperature can have a temperature taken from it
            return self.added_temperatures(self.shifted(self.converted(a, kelvin), "-", celsius), "-", b, text)
        point, change = (a, b) if a.unit.is_celsius else (b, a)
        if sign == "+" and 273 <= self.program.constants.get(change.slot, 0) <= 273.2:
            self.notice(f"°C is converted to K for you, so adding {quoted(change.text)} does it twice.")
        return Term(self.step(sign, text, point.slot, self.converted(change, kelvin).slot), text, celsius)

    def shifted(self, term: Term, sign: str, unit: Unit) -> Term:
        return Term(self.step(sign, term.text, term.slot, self.constant(ZERO_CELSIUS)), term.text, unit)

    def not_celsius(self, term: Term) -> Term:
        if term.unit.is_celsius:
            point = f"{quoted(term.text)} is in °C, a point on the scale, which cannot be a factor or divisor"
            raise self.refusal(f"{point}. Enter it in K, or subtract a temperature, as in (T - 20[°C]).")
        return term

    def plain_number(self, term: Term, role: str) -> Term:
        if term.unit.dimension:
            fact = f"{role} must be a plain number, but {quoted(term.text)} is {term.unit.described()}"
            raise self.refusal(f"{fact}. Divide it by its unit, 1[{_as_step(term.unit)}].")
        return self.converted(term, ONE)

    def converted(self, term: Term, unit: Unit, watch: bool = True) -> Term:
        factor = conversion_factor(term.unit, unit)
        if watch:
            self.notice_repeat(term, unit)
        if factor == 1:
            return term._replace(unit=unit)
        # Dividing by 1000 is exact more often than multiplying by 0.001.
        sign, size = ("/", 1 / factor) if factor < 1 else ("*", factor)
        return Term(self.step(sign, term.text, term.slot, self.constant(float(size))), term.text, unit)

    def notice_repeat(self, term: Term, unit: Unit) -> None:
        if ten := repeated_conversion(term.tens, term.unit, unit):
            found = f"the factor {plain(10.0 ** abs(ten))} in {quoted(term.text)} seems to do it again"
            self.notice(f"Units are converted for you, and {found}.")

    def notice(self, finding: str) -> None:
        advice = "Remove it (or write 100[%] for a percentage), or treat units as labels."
        notice = Notice(code="double-conversion", message=f"{finding} {advice}")
        if notice not in self.notices:
            self.notices.append(notice)

    def output(self, symbol: str, wanted: str | None = None) -> Output:
        """A named result in the unit asked for, or else in the one that its symbols suggest."""
        term = self.known[symbol]
        if not self.convert:
            return Output(symbol, wanted or "", term.slot)
        if not wanted:
            unit = term.unit if term.unit.typed else _as_step(term.unit.simplified())
            return Output(symbol, str(unit), self.converted(term, unit, watch=wanted is not None).slot)
        unit = parse_unit(wanted)
        try:
            conversion_factor(term.unit, unit)
        except UnitError as error:
            raise UnitError(f"The equation does not give {quoted(symbol)} in this unit. {error}") from None
        if term.unit.is_celsius and not unit.is_celsius:
            term = self.shifted(term, "+", parse_unit("K"))
        elif unit.is_celsius and not (term.unit.is_celsius or term.is_difference):
            if term.slot >= self.program.input_count:
                doubt = f"{quoted(symbol)} could be a temperature or a difference of temperatures"
                raise UnitError(f"{doubt}, which differ by {ZERO_CELSIUS} in °C. Give the result in K.")
            term = self.shifted(self.converted(term, parse_unit("K")), "-", unit)
        return Output(symbol, str(unit), self.converted(term, unit).slot)


def _as_step(unit: Unit) -> Unit:
    """°C that is left over from a product, as in (°C/mV) × mV, is a change of temperature."""
    return parse_unit("K") if unit.is_celsius else unit
