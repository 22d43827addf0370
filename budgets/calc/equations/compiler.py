"""From parsed equations to a program: dimensions are checked here, and conversions become steps.

A term keeps the unit that its symbols give it, and is converted only where it must be: in a sum, in a
function, and at the end. The arithmetic thus stays as close to the typed figures as it can.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from budgets.calc.equations.bare_numbers import BareNumbers
from budgets.calc.equations.conversions import MOST_FACTORS, Tens, exponent_of_ten, fractions_in, repeated_conversion
from budgets.calc.equations.labels import as_added, counted_unit, is_pure_number, under_label
from budgets.calc.equations.notices import EquationNotice, Mend, with_constants_as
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
    fractions: Tens = ()  # the percentages among its factors, even if they cancel
    hundred: tuple[int, Constant] | None = None  # a 100 among its factors, with the line that it stands on


class Compiler:
    """With `convert` off, every unit is only a label and the arithmetic is as typed."""

    def __init__(self, inputs: dict[str, Unit], convert: bool) -> None:
        self.program = Program(len(inputs))
        self.convert = convert
        self.notices: list[Notice] = []
        self.inputs = inputs
        self.known = {name: _quantity(slot, name, unit) for slot, (name, unit) in enumerate(inputs.items())}
        self.line = 0

    def compile(self, equations: list[Equation], unit: str) -> Program:
        last = equations[-1]
        self.equations, self.result_unit = equations, unit
        self.bare_numbers = BareNumbers(equations, self.inputs, unit)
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
        self.notices += self.bare_numbers.notices()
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
                return self.number(node)
            case Symbol():
                known = self.known[node.name]
                return known if known.text == node.text else known._replace(text=node.text)
            case Negation():
                inner = self.term(node.operand)
                if not isinstance(node.operand, Constant):  # −20[°C] is a temperature
                    self.not_celsius(inner)
                return inner._replace(slot=self.step("negative", node.text, inner.slot), text=node.text)
            case Sum():
                return self.sum(node)
            case Product():
                return self.product(node)
            case Power():
                return self.power(self.term(node.base), self.term(node.exponent), node.text)
            case Call():
                return self.call(node.function, self.argument(node), node.text)

    def argument(self, node: Call) -> Term:
        argument = self.term(node.argument)
        if node.function in ("ln", "log10"):
            self.bare_numbers.check_logarithm(node, argument.unit, self.line)
        if node.function == "log10" and argument.unit.dimension:
            counted = counted_unit(self.result_unit)
            if counted and counted.dimension == argument.unit.dimension:  # log10(N), labelled log10 CFU/g
                source, unit = under_label(self.not_celsius(argument).unit, counted)
                return self.converted(argument._replace(unit=source), unit)._replace(unit=ONE)
        return argument

    def number(self, node: Constant) -> Term:
        slot = self.constant(node.value)
        if node.unit:
            return _quantity(slot, node.text, parse_unit(node.unit) if self.convert else ONE)
        ten = exponent_of_ten(node.value)
        if not ten:
            return Term(slot, node.text)
        return Term(slot, node.text, tens=(ten,), hundred=(self.line, node) if ten == 2 else None)

    def sum(self, node: Sum) -> Term:
        terms = [self.term(part) for _, part in node.terms]
        if self.bare_numbers.check_sum(node, [term.unit for term in terms], self.line):
            # The 100 of 100 - w is a bare number, and one warning about it is enough.
            terms = [term._replace(tens=()) if term.slot in self.program.constants else term for term in terms]
        total = terms[0]
        for (sign, _), other in zip(node.terms[1:], terms[1:], strict=True):
            total = self.added(total, sign, other, node.text)
        return total

    def product(self, node: Product) -> Term:
        first, *others = [self.not_celsius(self.term(part)) for _, part in node.factors]
        slot, units, tens, fractions, hundred = first.slot, [], first.tens, first.fractions, first.hundred
        for (sign, _), factor in zip(node.factors[1:], others, strict=True):
            slot = self.step(sign, node.text, slot, factor.slot)
            power = 1 if sign == "*" else -1
            units.append((factor.unit, power))
            tens += tuple(power * ten for ten in factor.tens)
            fractions += tuple(power * ten for ten in factor.fractions)
            hundred = hundred or factor.hundred
        unit = _as_step(first.unit.times(units))
        return Term(slot, node.text, unit, tens[:MOST_FACTORS], fractions=fractions[:MOST_FACTORS], hundred=hundred)

    def power(self, base: Term, exponent: Term, text: str) -> Term:
        if exponent.unit.is_logarithmic:  # 10^-pH
            exponent = exponent._replace(unit=ONE)
        exponent = self.plain_number(exponent, "An exponent")
        fixed = self.program.constants.get(exponent.slot)
        if fixed is None or is_pure_number(self.not_celsius(base).unit):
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
        if function == "sqrt" and not is_pure_number(unit):
            unit = _as_step(unit ** Fraction(1, 2))
        elif function != "abs":
            argument, unit = self.plain_number(argument, f"The argument of {function}"), ONE
        return Term(self.step(function, text, argument.slot), text, unit)

    def added(self, a: Term, sign: str, b: Term, text: str) -> Term:
        zero = self.program.constants.get(b.slot) == 0 and b.unit == ONE
        if zero:
            return a
        a, b = a._replace(unit=as_added(a.unit, b.unit)), b._replace(unit=as_added(b.unit, a.unit))
        if (a.unit.dimension, a.unit.basis) != (b.unit.dimension, b.unit.basis):
            parts = f"{quoted(a.text)} is {a.unit.described()} and {quoted(b.text)} is {b.unit.described()}"
            hint = " Give a constant its unit, as in 20[°C]." if ONE in (a.unit, b.unit) else ""
            if a.unit.dimension == b.unit.dimension:
                hint = " They must be on the same basis."
            raise self.refusal(f"{parts}, so they cannot be added or subtracted.{hint}")
        if a.unit.is_celsius or b.unit.is_celsius:
            return self.added_temperatures(a, sign, b, text)
        unit = a.unit
        if not (a.unit.typed and b.unit.typed):  # relative corrections add up: 1 + dm/m + dV/V
            unit = replace(unit, fraction_of=a.unit.fraction_of | b.unit.fraction_of)
            b = b._replace(unit=replace(b.unit, fraction_of=unit.fraction_of))
        self.notice_repeat(a, b.unit)
        slot = self.step(sign, text, a.slot, self.converted(b, unit).slot)
        tens = a.tens if a.tens == b.tens else ()
        return Term(slot, text, unit, tens, a.is_difference and b.is_difference, a.fractions or b.fractions)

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
        return self.converted(term._replace(unit=term.unit.bare), ONE)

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
        ten = repeated_conversion(term.tens, term.unit, unit, term.fractions)
        if not ten:
            return
        factor = plain(10.0 ** abs(ten))
        mends = []
        if abs(ten) == 2 and term.hundred and [abs(typed) for typed in term.tens].count(2) == 1:
            line, constant = term.hundred
            mends.append(with_constants_as("100[%]", [constant], line, self.equations[line].text))
        finding = f"Units are converted for you, and the factor {factor} in {quoted(term.text)} seems to do it again."
        self.notice(finding, mends)

    def notice(self, finding: str, mends: Sequence[Mend] = ()) -> None:
        advice = "Remove it (or write 100[%] for a percentage), or treat units as labels."
        notice = EquationNotice(code="double-conversion", message=f"{finding} {advice}", mends=list(mends))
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
        label = parse_unit(wanted)
        try:
            source, unit = under_label(term.unit, label)
            conversion_factor(source, unit)
        except UnitError as error:
            raise UnitError(f"The equation does not give {quoted(symbol)} in this unit. {error}") from None
        term = term._replace(unit=source)
        if term.unit.is_celsius and not unit.is_celsius:
            term = self.shifted(term, "+", parse_unit("K"))
        elif unit.is_celsius and not (term.unit.is_celsius or term.is_difference):
            if term.slot >= self.program.input_count:
                doubt = f"{quoted(symbol)} could be a temperature or a difference of temperatures"
                raise UnitError(f"{doubt}, which differ by {ZERO_CELSIUS} in °C. Give the result in K.")
            term = self.shifted(self.converted(term, parse_unit("K")), "-", unit)
        return Output(symbol, str(label), self.converted(term, unit).slot)


def _quantity(slot: int, text: str, unit: Unit) -> Term:
    return Term(slot, text, unit, fractions=() if unit.dimension else fractions_in(unit))


def _as_step(unit: Unit) -> Unit:
    """°C that is left over from a product, as in (°C/mV) × mV, is a change of temperature."""
    return parse_unit("K") if unit.is_celsius else unit
