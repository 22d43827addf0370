"""Noticing a number without a unit beside a quantity in %, mg/kg or the like.

Such units are pure numbers, so no check of dimensions stops `21 - O2`. With O2 in %, it reads 21 as 2100 %.
"""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from budgets.calc.equations.notices import EquationNotice, Mend, with_constants_as
from budgets.calc.equations.tree import Call, Constant, Equation, Negation, Node, Power, Product, Sum, Symbol
from labunc.calc.refusal import quoted
from labunc.calc.rounding import plain
from labunc.calc.units import Unit, UnitError, is_angle, parse_unit

CODE = "bare-number"
MOST_NOTICES = 20
_PERCENTAGE = "percentage"
_OTHER_FRACTION = "other fraction"


class _Number(NamedTuple):
    """A constant without a unit, in the equation on some line."""

    line: int
    constant: Constant


def is_scaled(unit: Unit) -> bool:
    """Return whether a unit is a pure number other than 1, as %, mg/kg and ° are."""
    if unit.dimension:
        return False
    if unit.fraction_of or unit.typed or is_angle(unit):
        return unit.scale != 1
    return False


class BareNumbers:
    """Gathers the warnings about bare numbers. The compiler shows it each sum and each logarithm of a model."""

    def __init__(self, equations: list[Equation], inputs: dict[str, Unit], result_unit: str) -> None:
        self.equations = equations
        self.inputs = inputs
        self.result_unit = result_unit
        self.line_of = {equation.symbol: line for line, equation in enumerate(equations)}
        self._numbers: dict[tuple[int, str, str], list[Constant]] = {}  # by line, digits and the unit beside them
        self._notices: list[EquationNotice] = []
        # What `is_bare` and `_unpaired_in` say of each equation's result, by its symbol.
        self._is_bare: dict[str, bool] = {}
        self._unpaired: dict[str, Counter[object]] = {}

    def notices(self) -> list[EquationNotice]:
        """Return the warnings so far, with those about typed numbers first."""
        numbers = list(self._numbers.items())[:MOST_NOTICES]
        notices = [self._about_number(line, constants, unit) for (line, _, unit), constants in numbers]
        return (notices + self._notices)[:MOST_NOTICES]

    def check_sum(self, node: Sum, units: list[Unit], line: int) -> bool:
        """Warn of each bare term of a sum whose terms have these units. Return whether there was one."""
        gives_the_result = node is self.equations[-1].expression and bool(_scale_of(self.result_unit))
        scaled = []
        for (_, term), unit in zip(node.terms, units, strict=True):
            if is_scaled(unit) or (gives_the_result and unit.fraction_of and not unit.dimension):
                scaled.append((term, unit))
        if not scaled:
            return gives_the_result and self._check_hundred(node, line)

        self._read_definitions(line)
        bare = []
        for sign, term in node.terms:
            if self.is_bare(term) and not _is_number(term, 0):  # zero is the same in any unit
                bare.append((sign, term))
        ones = [(sign, term) for sign, term in bare if _is_number(term, 1)]
        if ones and all(self.is_relative(term, gives_the_result) for term, _ in scaled):
            return False  # corrections to a factor of 1, as in 1 + dm/m + alpha * dT + d_drift
        signs_of_ones = [sign for sign, _ in ones]
        if signs_of_ones == ["+"] and self.is_factor(node, line):
            bare.remove(ones[0])  # the dry matter, (1 - w)

        neighbour, neighbour_unit = scaled[0]
        offered = self._unit_to_offer(neighbour, neighbour_unit)
        for _, term in bare:
            self._note(term, line, neighbour, offered)
        return bool(bare)

    def _check_hundred(self, node: Sum, line: int) -> bool:
        """Warn of the 100 in `100 - water - ash`, where only the result is in %. Return whether there was one."""
        if not self.result_unit.startswith("%"):
            return False
        self._read_definitions(line)
        hundreds = [term for _, term in node.terms if _is_number(term, 100) and self.is_bare(term)]
        for term in hundreds:
            self._note(term, line, node, self.result_unit)
        return bool(hundreds)

    def check_logarithm(self, node: Call, unit: Unit, line: int) -> None:
        """Warn of the logarithm of a quantity in %, mg/kg or the like, which is taken of the plain fraction."""
        if not is_scaled(unit) or is_angle(unit):
            return
        self._read_definitions(line)
        if self.is_ratio(node.argument):
            return
        argument = node.argument.text
        offered = unit.typed
        if not offered:
            offered = _content_unit(unit)
        scale = _scale_of(offered)
        if not scale:
            scale = float(unit.scale)
        fraction = plain(scale)
        message = (
            f"{quoted(argument)} is in {offered}, and its logarithm is taken of the fraction: 1 {offered} counts as "
            f"{fraction}. Divide it by 1[{offered}] to take the figure in {offered}, or by 100[%] to keep the fraction."
        )
        mends = [
            self._divide_argument(node, line, f"1[{offered}]", label=f"Take the figure in {offered}"),
            self._divide_argument(node, line, "100[%]", label="Keep the fraction"),
        ]
        self._add(message, mends)

    def _divide_argument(self, node: Call, line: int, divisor: str, label: str) -> Mend:
        """Return the mend that divides a function's argument by `divisor`."""
        argument = node.argument.text
        if isinstance(node.argument, Sum):
            argument = f"({argument})"
        function, _, _ = node.text.partition("(")  # as it was typed
        text = self.equations[line].text
        before = text[: node.start]
        after = text[node.start + len(node.text) :]
        mended = f"{before}{function}({argument} / {divisor}){after}"
        return Mend(label=label, path=f"equations.{line}", value=mended)

    def is_bare(self, node: Node) -> bool:
        """Return whether a term is made only of numbers and inputs that have no unit."""
        match node:
            case Constant():
                return not node.unit and node.digits != "π"
            case Symbol() if node.name in self.inputs:
                return not self.inputs[node.name].typed
            case Symbol():
                return self._is_bare[node.name]
            case Negation(operand=inner) | Power(base=inner):
                return self.is_bare(inner)
            case Sum(terms=parts) | Product(factors=parts):
                return all(self.is_bare(part) for _, part in parts)
        return False

    def is_ratio(self, node: Node) -> bool:
        """Return whether a term compares like with like, as m/m0 does, whatever their units."""
        return not any(self._unpaired_in(node).values())

    def is_relative(self, node: Node, gives_the_result: bool) -> bool:
        """Return whether a term is a relative change: a ratio, or a product that holds no quantity in % or ppm."""
        if gives_the_result:
            return self.is_ratio(node)  # c * V / m is the content itself
        unpaired = self._unpaired_in(node)
        return not unpaired[_PERCENTAGE] and not unpaired[_OTHER_FRACTION]

    def _unpaired_in(self, node: Node) -> Counter[object]:
        """Count the quantities of each dimension above the line, less those below it."""
        match node:
            case Constant():
                return _one_of(parse_unit(node.unit))
            case Symbol() if node.name in self.inputs:
                return _one_of(self.inputs[node.name])
            case Symbol():
                return self._unpaired[node.name]
            case Negation(operand=inner) | Call(function="abs", argument=inner):
                return self._unpaired_in(inner)
            case Sum():
                return self._unpaired_in(node.terms[0][1])  # a sum takes the unit of its first term
            case Product() if _is_divided_by_a_fraction(node):
                return Counter()
            case Product():
                counts: Counter[object] = Counter()
                for sign, factor in node.factors:
                    if sign == "*":
                        counts.update(self._unpaired_in(factor))
                    else:
                        counts.subtract(self._unpaired_in(factor))
                return counts
        return Counter()

    def is_factor(self, node: Sum, line: int) -> bool:
        """Return whether a sum is a factor or divisor: where it stands, or wherever its symbol is used."""
        equation = self.equations[line]
        if equation.expression is node:
            return self._only_a_factor.get(equation.symbol, False)
        return id(node) in self._factors

    @cached_property
    def _all_parts(self) -> list[tuple[Node, bool]]:
        """Every node of every equation, each with whether it is a factor or divisor."""
        parts = []
        for equation in self.equations:
            parts += _parts(equation.expression)
        return parts

    @cached_property
    def _factors(self) -> set[int]:
        """The ids of the nodes that are factors or divisors. Ids, since nodes that are spelt alike are equal."""
        return {id(node) for node, as_factor in self._all_parts if as_factor}

    @cached_property
    def _only_a_factor(self) -> dict[str, bool]:
        """For each symbol, whether it is a factor or divisor wherever it is used."""
        symbols: dict[str, bool] = {}
        for node, as_factor in self._all_parts:
            if isinstance(node, Symbol):
                symbols[node.name] = symbols.get(node.name, True) and as_factor
        return symbols

    def _read_definitions(self, line: int) -> None:
        """Note what each symbol defined above a line is made of."""
        for equation in self.equations[len(self._is_bare) : line]:
            self._is_bare[equation.symbol] = self.is_bare(equation.expression)
            self._unpaired[equation.symbol] = self._unpaired_in(equation.expression)

    def _unit_to_offer(self, term: Node, unit: Unit) -> str:
        """Return the unit that a bare number beside this term most likely has; empty where that is unclear."""
        if is_scaled(unit) and unit.typed:
            return unit.typed
        if len(unit.powers) <= 2 and _scale_of(_content_unit(unit)) and not self.is_ratio(term):
            return _content_unit(unit)
        if _scale_of(self.result_unit):
            return self.result_unit
        return ""

    def _note(self, term: Node, line: int, beside: Node, unit: str) -> None:
        """Record a bare term that stands beside a scaled one. `unit` is the one to offer for it, if any."""
        origin = self._origin(term, line)
        if unit and isinstance(origin, _Number):
            alike = self._numbers.setdefault((origin.line, origin.constant.text, unit), [])
            if all(constant is not origin.constant for constant in alike):
                alike.append(origin.constant)
        elif unit and isinstance(origin, str):
            size = plain(1 / _scale_of(unit))
            fact = f"The input {quoted(origin)} has no unit, so beside a figure in {unit} a value of 1 counts as {size}"
            path = f"inputs.{list(self.inputs).index(origin)}.unit"
            mend = Mend(label=f"Give {origin} the unit {unit}", path=path, value=unit)
            self._add(f"{fact} {unit}. Give it its unit.", [mend])
        else:
            fact = f"{quoted(term.text)} has no unit, so beside {quoted(beside.text)} it counts as a plain fraction"
            if not unit:
                unit = "%"
            self._add(f"{fact}: 1 is 100 %. Give it its unit, as in 5[{unit}].", [])

    def _origin(self, node: Node, line: int) -> _Number | str | None:
        """Return the one number or input that should carry a bare term's unit, if there is just one."""
        while True:
            match node:
                case Constant():
                    return _Number(line, node)
                case Symbol() if node.name in self.inputs:
                    return node.name
                case Symbol():
                    line = self.line_of[node.name]
                    node = self.equations[line].expression
                case Negation():
                    node = node.operand
                case Product():
                    variables = [(sign, factor) for sign, factor in node.factors if not isinstance(factor, Constant)]
                    if len(variables) != 1:
                        return None
                    sign, node = variables[0]
                    if sign == "/":
                        return None
                case _:
                    return None

    def _about_number(self, line: int, constants: list[Constant], unit: str) -> EquationNotice:
        """Return one warning for all the places where a line has the same bare number."""
        digits = constants[0].text
        value = constants[0].value
        read_as = plain(value / _scale_of(unit))
        fact = f"The number {digits} has no unit, so beside a figure in {unit} it counts as {read_as} {unit}."
        advice = f"If you mean {digits} {unit}, write {digits}[{unit}]."
        replacements = [f"{digits}[{unit}]"]
        if value == 1 and unit.startswith("%"):
            advice = f"If you mean the whole, write 100[{unit}]; if 1 {unit}, write {digits}[{unit}]."
            replacements.insert(0, f"100[{unit}]")
        mends = [with_constants_as(new, constants, line, self.equations[line].text) for new in replacements]
        return EquationNotice(code=CODE, message=f"{fact} {advice}", mends=mends)

    def _add(self, message: str, mends: list[Mend]) -> None:
        if len(self._notices) < MOST_NOTICES and all(notice.message != message for notice in self._notices):
            self._notices.append(EquationNotice(code=CODE, message=message, mends=mends))


def _is_number(node: Node, value: float) -> bool:
    return isinstance(node, Constant) and node.value == value


def _one_of(unit: Unit) -> Counter[object]:
    """Return the count that `_unpaired_in` makes of a single quantity in this unit."""
    if not unit.typed:
        return Counter()
    if unit.dimension:
        return Counter([unit.dimension])
    # A content divided by a recovery in % is still a content.
    if 100 * unit.scale == 1:
        return Counter([_PERCENTAGE])
    return Counter([_OTHER_FRACTION])


def _is_divided_by_a_fraction(node: Product) -> bool:
    """Return whether a product ends like w / 1[mg/kg], which makes it a plain number on purpose."""
    sign, last = node.factors[-1]
    return sign == "/" and isinstance(last, Constant) and bool(_scale_of(last.unit))


def _content_unit(unit: Unit) -> str:
    """Return the unit that a person would give a product: mg/kg times a purity in % is in mg/kg."""
    powers = [(atom, power) for atom, power in unit.powers if not atom.name.startswith("%")]
    if not powers:  # a product of percentages is in the first of them
        powers = [(atom, 1) for atom, _ in unit.powers[:1]]
    return str(Unit(tuple(powers)))


def _scale_of(text: str) -> float:
    """Return the size of a unit such as % or mg/kg, and 0 for any other text."""
    with suppress(UnitError):
        unit = parse_unit(text)
        if is_scaled(unit):
            return float(unit.scale)
    return 0.0


def _parts(expression: Node) -> list[tuple[Node, bool]]:
    """Return every node of an expression, each with whether it is a factor or divisor."""
    parts = [(expression, False)]
    for node, as_factor in parts:  # which grows as it is read
        match node:
            case Product():
                parts += [(factor, True) for _, factor in node.factors]
            case Sum():
                parts += [(term, False) for _, term in node.terms]
            case Power():
                parts += [(node.base, as_factor), (node.exponent, False)]
            case Negation():
                parts.append((node.operand, as_factor))
            case Call():
                parts.append((node.argument, False))
    return parts
