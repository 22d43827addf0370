"""From parsed equations to a program: dimensions are checked here, and conversions become steps.

A term keeps the unit that its symbols give it, and is converted only where it must be: in a sum, in a
function, and at the end. The arithmetic thus stays as close to the typed figures as it can.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from budgets.calc.equations.bare_numbers import BareNumbers
from budgets.calc.equations.conversions import MOST_FACTORS, exponent_of_ten, repeated_conversion
from budgets.calc.equations.labels import as_added, counted_unit, is_pure_number, under_label
from budgets.calc.equations.notices import EquationNotice, Mend, with_constants_as
from budgets.calc.equations.operations import OPERATIONS
from budgets.calc.equations.program import Output, Program, Step
from budgets.calc.equations.terms import Term, celsius_as_kelvin, quantity_term
from budgets.calc.equations.tree import Call, Constant, Equation, Negation, Node, Power, Product, Sum, Symbol
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.rounding import plain
from labunc.calc.schema import Notice
from labunc.calc.units import ONE, Unit, UnitError, conversion_factor, parse_unit

MAX_STEPS = 50_000
ZERO_CELSIUS = 273.15


class Compiler:
    """Turns equations into a `Program`, and gathers warnings about their units in `notices`.

    With `convert` off, every unit is only a label and the arithmetic is as typed.
    """

    def __init__(self, inputs: dict[str, Unit], convert: bool) -> None:
        self.program = Program(len(inputs))
        self.convert = convert
        self.notices: list[Notice] = []
        self.inputs = inputs
        self.known: dict[str, Term] = {}  # the inputs, and the results of the equations so far
        for slot, (name, unit) in enumerate(inputs.items()):
            self.known[name] = quantity_term(slot, name, unit)
        self.line = 0  # of the equation in hand

    def compile(self, equations: list[Equation], unit: str) -> Program:
        """Return the program for these equations. The last gives the measurand, in `unit`."""
        last = equations[-1]
        self.equations = equations
        self.result_unit = unit
        self.bare_numbers = BareNumbers(equations, self.inputs, unit)
        for line, equation in enumerate(equations):
            self.line = line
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
        """Return a refusal of the equation in hand."""
        return Refusal(f"equations.{self.line}", message)

    def constant(self, value: float) -> int:
        """Add a constant to the program, and return its slot."""
        slot = self.program.size
        self.program.constants[slot] = np.float64(value)
        return slot

    def step(self, operation: str, text: str, *operands: int) -> int:
        """Add an operation to the program, and return its slot. One on constants alone is worked out now."""
        constants = self.program.constants
        if constants.keys() >= set(operands):
            values = [constants[operand] for operand in operands]
            value = OPERATIONS[operation].apply(*values)
            if np.isfinite(value):  # otherwise it stays a step, and evaluating it gives the reason
                return self.constant(value)
        slot = self.program.size
        if slot > MAX_STEPS:
            raise self.refusal(f"The equations together can hold at most {MAX_STEPS:,} operations.")
        self.program.steps[slot] = Step(operation, operands, self.line, text)
        return slot

    def term(self, node: Node) -> Term:
        """Compile any expression."""
        match node:
            case Constant():
                return self.number(node)
            case Symbol():
                known = self.known[node.name]
                if known.text == node.text:
                    return known
                return known._replace(text=node.text)
            case Negation():
                inner = self.term(node.operand)
                if not isinstance(node.operand, Constant):  # −20[°C] is a temperature
                    self.not_celsius(inner)
                slot = self.step("negative", node.text, inner.slot)
                return inner._replace(slot=slot, text=node.text)
            case Sum():
                return self.sum(node)
            case Product():
                return self.product(node)
            case Power():
                return self.power(self.term(node.base), self.term(node.exponent), node.text)
            case Call():
                return self.call(node.function, self.argument(node), node.text)

    def argument(self, node: Call) -> Term:
        """Compile a function's argument. That of a logarithm may take its unit from the result's label."""
        argument = self.term(node.argument)
        if node.function in ("ln", "log10"):
            self.bare_numbers.check_logarithm(node, argument.unit, self.line)
        if node.function == "log10" and argument.unit.dimension:
            counted = counted_unit(self.result_unit)
            if counted and counted.dimension == argument.unit.dimension:  # log10(N), labelled log10 CFU/g
                source, unit = under_label(self.not_celsius(argument).unit, counted)
                count = self.converted(argument._replace(unit=source), unit)
                return count._replace(unit=ONE)
        return argument

    def number(self, node: Constant) -> Term:
        """Compile a number, and note whether it is a power of ten."""
        slot = self.constant(node.value)
        if node.unit:
            unit = parse_unit(node.unit) if self.convert else ONE
            return quantity_term(slot, node.text, unit)
        exponent = exponent_of_ten(node.value)
        if not exponent:
            return Term(slot, node.text)
        if exponent == 2:
            return Term(slot, node.text, tens=(exponent,), hundred=(self.line, node))
        return Term(slot, node.text, tens=(exponent,))

    def sum(self, node: Sum) -> Term:
        """Compile a sum, from left to right."""
        terms = [self.term(part) for _, part in node.terms]
        if self.bare_numbers.check_sum(node, [term.unit for term in terms], self.line):
            # The 100 of 100 - w is a bare number, and one warning about it is enough.
            for index, term in enumerate(terms):
                if term.slot in self.program.constants:
                    terms[index] = term._replace(tens=())
        total = terms[0]
        for (sign, _), other in zip(node.terms[1:], terms[1:], strict=True):
            total = self.added(total, sign, other, node.text)
        return total

    def product(self, node: Product) -> Term:
        """Compile a product. Its unit is the product of the factors' units, and nothing is converted."""
        first, *others = [self.not_celsius(self.term(part)) for _, part in node.factors]
        slot = first.slot
        tens = first.tens
        fractions = first.fractions
        hundred = first.hundred
        units = []
        for (sign, _), factor in zip(node.factors[1:], others, strict=True):
            slot = self.step(sign, node.text, slot, factor.slot)
            power = 1 if sign == "*" else -1
            units.append((factor.unit, power))
            tens += tuple(power * exponent for exponent in factor.tens)
            fractions += tuple(power * exponent for exponent in factor.fractions)
            if hundred is None:
                hundred = factor.hundred
        unit = celsius_as_kelvin(first.unit.times(units))
        return Term(slot, node.text, unit, tens[:MOST_FACTORS], fractions=fractions[:MOST_FACTORS], hundred=hundred)

    def power(self, base: Term, exponent: Term, text: str) -> Term:
        """Compile a power. A base that has a unit needs a constant exponent that is a simple fraction."""
        if exponent.unit.is_logarithmic:  # 10^-pH
            exponent = exponent._replace(unit=ONE)
        exponent = self.plain_number(exponent, "An exponent")
        fixed_exponent = self.program.constants.get(exponent.slot)
        if fixed_exponent is None or is_pure_number(self.not_celsius(base).unit):
            base = self.plain_number(base, "What is raised to a power that varies")
            slot = self.step("^", text, base.slot, exponent.slot)
            power_of_ten = exponent_of_ten(self.program.constants.get(slot, 0))  # 10^3 counts as a typed 1000
            if power_of_ten:
                return Term(slot, text, tens=(power_of_ten,))
            return Term(slot, text)
        fraction = Fraction(fixed_exponent).limit_denominator(12)
        if not np.isclose(float(fraction), fixed_exponent, rtol=1e-9, atol=0):
            self.plain_number(base, f"What is raised to the power {plain(fixed_exponent)}")
        slot = self.step("^", text, base.slot, exponent.slot)
        return Term(slot, text, celsius_as_kelvin(base.unit**fraction))

    def call(self, function: str, argument: Term, text: str) -> Term:
        """Compile a function. Only sqrt and abs can take an argument that has a dimension."""
        unit = self.not_celsius(argument).unit
        if function == "sqrt" and not is_pure_number(unit):
            unit = celsius_as_kelvin(unit ** Fraction(1, 2))
        elif function != "abs":
            argument = self.plain_number(argument, f"The argument of {function}")
            unit = ONE
        return Term(self.step(function, text, argument.slot), text, unit)

    def added(self, a: Term, sign: str, b: Term, text: str) -> Term:
        """Compile a + b or a − b, in the unit of a."""
        if self.program.constants.get(b.slot) == 0 and b.unit == ONE:  # a plain 0 goes with any unit
            return a
        unit_a = as_added(a.unit, b.unit)
        unit_b = as_added(b.unit, a.unit)
        a = a._replace(unit=unit_a)
        b = b._replace(unit=unit_b)
        self._require_same_kind(a, b)
        if a.unit.is_celsius or b.unit.is_celsius:
            return self.added_temperatures(a, sign, b, text)
        unit = a.unit
        if not (a.unit.typed and b.unit.typed):  # relative corrections add up: 1 + dm/m + dV/V
            unit = replace(unit, fraction_of=a.unit.fraction_of | b.unit.fraction_of)
            b = b._replace(unit=replace(b.unit, fraction_of=unit.fraction_of))
        self.notice_repeat(a, b.unit)
        slot = self.step(sign, text, a.slot, self.converted(b, unit).slot)
        tens = a.tens if a.tens == b.tens else ()
        fractions = a.fractions
        if not fractions:
            fractions = b.fractions
        return Term(slot, text, unit, tens, is_difference=a.is_difference and b.is_difference, fractions=fractions)

    def _require_same_kind(self, a: Term, b: Term) -> None:
        """Refuse two terms of a sum that differ in dimension or in basis."""
        hint = ""
        if a.unit.dimension == b.unit.dimension:
            if a.unit.basis == b.unit.basis:
                return
            hint = " They must be on the same basis."
        elif ONE in (a.unit, b.unit):
            hint = " Give a constant its unit, as in 20[°C]."
        about_a = f"{quoted(a.text)} is {a.unit.described()}"
        about_b = f"{quoted(b.text)} is {b.unit.described()}"
        raise self.refusal(f"{about_a} and {about_b}, so they cannot be added or subtracted.{hint}")

    def added_temperatures(self, a: Term, sign: str, b: Term, text: str) -> Term:
        """Compile a sum with a term in °C. Two points differ by kelvins; a point and a change give a point."""
        kelvin = parse_unit("K")
        celsius = parse_unit("°C")
        if a.unit.is_celsius and b.unit.is_celsius:
            if sign == "+":
                both = f"{quoted(a.text)} and {quoted(b.text)} are both points on the °C scale"
                raise self.refusal(f"{both} and cannot be added. Enter a correction or a difference in K.")
            return Term(self.step("-", text, a.slot, b.slot), text, kelvin, is_difference=True)
        if b.unit.is_celsius and sign == "-":  # only a temperature can have a temperature taken from it
            a_in_celsius = self.shifted(self.converted(a, kelvin), "-", celsius)
            return self.added_temperatures(a_in_celsius, "-", b, text)
        point, change = (a, b) if a.unit.is_celsius else (b, a)
        if sign == "+" and 273 <= self.program.constants.get(change.slot, 0) <= 273.2:
            self.notice(f"°C is converted to K for you, so adding {quoted(change.text)} does it twice.")
        change = self.converted(change, kelvin)
        return Term(self.step(sign, text, point.slot, change.slot), text, celsius)

    def shifted(self, term: Term, sign: str, unit: Unit) -> Term:
        """Add or subtract 273.15, to take a temperature between °C and K. `unit` is the one that it arrives in."""
        slot = self.step(sign, term.text, term.slot, self.constant(ZERO_CELSIUS))
        return Term(slot, term.text, unit)

    def not_celsius(self, term: Term) -> Term:
        """Return the term, or refuse it if it is a point on the °C scale."""
        if term.unit.is_celsius:
            point = f"{quoted(term.text)} is in °C, a point on the scale, which cannot be a factor or divisor"
            raise self.refusal(f"{point}. Enter it in K, or subtract a temperature, as in (T - 20[°C]).")
        return term

    def plain_number(self, term: Term, role: str) -> Term:
        """Convert a term to a plain number (5 % is 0.05), or refuse it. `role` opens the refusal."""
        if term.unit.dimension:
            fact = f"{role} must be a plain number, but {quoted(term.text)} is {term.unit.described()}"
            raise self.refusal(f"{fact}. Divide it by its unit, 1[{celsius_as_kelvin(term.unit)}].")
        return self.converted(term._replace(unit=term.unit.bare), ONE)

    def converted(self, term: Term, unit: Unit, watch: bool = True) -> Term:
        """Return a term in another unit. With `watch`, warn if the equation seems to convert it already."""
        factor = conversion_factor(term.unit, unit)
        if watch:
            self.notice_repeat(term, unit)
        if factor == 1:
            return term._replace(unit=unit)
        operation = "*"
        if factor < 1:  # dividing by 1000 is exact more often than multiplying by 0.001
            operation = "/"
            factor = 1 / factor
        slot = self.step(operation, term.text, term.slot, self.constant(float(factor)))
        return Term(slot, term.text, unit)

    def notice_repeat(self, term: Term, unit: Unit) -> None:
        """Warn if a power of ten among a term's factors repeats its conversion to `unit`."""
        exponent = repeated_conversion(term.tens, term.unit, unit, term.fractions)
        if not exponent:
            return
        factor = plain(10.0 ** abs(exponent))
        mends = []
        hundreds = term.tens.count(2) + term.tens.count(-2)
        if abs(exponent) == 2 and term.hundred and hundreds == 1:
            line, constant = term.hundred
            mends.append(with_constants_as("100[%]", [constant], line, self.equations[line].text))
        finding = f"Units are converted for you, and the factor {factor} in {quoted(term.text)} seems to do it again."
        self.notice(finding, mends)

    def notice(self, finding: str, mends: Sequence[Mend] = ()) -> None:
        """Add a warning of a conversion done twice, unless the same one is there."""
        advice = "Remove it (or write 100[%] for a percentage), or treat units as labels."
        notice = EquationNotice(code="double-conversion", message=f"{finding} {advice}", mends=list(mends))
        if notice not in self.notices:
            self.notices.append(notice)

    def output(self, symbol: str, wanted: str | None = None) -> Output:
        """Return a named result in the unit `wanted`, or else in the one that its symbols suggest.

        `wanted` is None for an intermediate result, and empty for a measurand without a unit.
        """
        term = self.known[symbol]
        if not self.convert:
            return Output(symbol, "" if wanted is None else wanted, term.slot)
        if not wanted:
            unit = term.unit
            if not unit.typed:
                unit = celsius_as_kelvin(unit.simplified())
            term = self.converted(term, unit, watch=wanted is not None)
            return Output(symbol, str(unit), term.slot)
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
            if term.slot >= self.program.input_count:  # it is calculated, and not simply an input
                doubt = f"{quoted(symbol)} could be a temperature or a difference of temperatures"
                raise UnitError(f"{doubt}, which differ by {ZERO_CELSIUS} in °C. Give the result in K.")
            term = self.shifted(self.converted(term, parse_unit("K")), "-", unit)
        return Output(symbol, str(label), self.converted(term, unit).slot)
