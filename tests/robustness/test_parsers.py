"""The parsers of equations, units, formulas and tables, on text made of their own tokens."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import pi
from xml.etree import ElementTree

import pytest

from budgets.calc.equations.mathml import equation_mathml
from budgets.calc.equations.parser import FUNCTIONS, parse_equation
from budgets.calc.equations.tree import input_symbols
from labunc.calc.refusal import Refusal
from labunc.calc.units import UnitError, conversion_factor, parse_unit
from labunc.calculations import CALCULATIONS
from labunc.tables import Column, read_grid, read_table
from labunc.tables.inputs import LAYOUTS
from tests.robustness.mutations import EFFORT, dice
from tests.support.budgets import standard

STRAY = ["", " ", "(", ")", "[", "]", "^", ",", ".", "-", "²", "٣", "½", "\u0301", "\n", "<", "e", "9" * 400]


def texts(name, grow, count):
    """Mostly well-formed, since a parser turns most noise down at its first character."""
    rng = dice(name)
    for _ in range(count * EFFORT):
        text = grow(rng, rng.randrange(5))
        at = rng.randrange(len(text) + 1)
        yield text if rng.random() < 0.6 else text[:at] + rng.choice(STRAY) + text[at + rng.randrange(2) :]


def grammar(leaves, shapes):
    def grow(rng, depth):
        if not depth:
            return rng.choice(leaves)
        return rng.choice(shapes).format(grow(rng, depth - 1), grow(rng, rng.randrange(depth)))

    return grow


UNIT = grammar(
    ["mg", "L", "%", "°C", "K", "ppm", "% m/v", "100 mL", "10^99", "10^-99", "1", "IU", "°", "0 g", "1,000 g"],
    ["{}/{}", "{}·{}", "({})^12", "({})^(1/9)", "({})^(-99/7)", "{}⁻¹", "{} per ({})", "{}2"],
)
EXPRESSION = grammar(
    ["a", "a", "b", "t", "0", "1", "2,5", "1e99", "1e-99", "pi", "1 [mg]", "0 [°C]", "1 [10^99]", "y"],
    [*(f"{{}} {sign} {{}}" for sign in "+-*/^"), "({})^({})", "({})²", "-({})", "({})^(1/3)", "({})/({})"] * 2
    + [f"{name}({{}})" for name in FUNCTIONS],
)
FORMULA = grammar(
    ["H", "C2", "O₄", "D", "Na", "Og", "Tc", "Xx", "H0", "C0.5", "H2O", "U999999"],
    ["{}{}", "({})3", "[{}]999", "{}·5{}", "{}.{}", "{}*0.5{}", "{}·1/2{}", "{}·1/0{}", "{}+"],
)
CELL = grammar(
    [
        "Result",
        "Lab",
        "x",
        "y",
        "Day",
        "Mean",
        "1",
        "2",
        "1,234",
        "1.5",
        "9e99",
        "<0",
        "n.d.",
        "3/4/26",
        "5 %",
        '"',
        "",
    ],
    ["{};{}", "{};{}", "{}\t{}", "{},{}", "{} {}", "{0}\n{1}\n{0}", "{0}\n{0}\n\n{1}", "{} (mg/L)"],
)


def test_an_equation_is_calculated_or_refused():
    rng, answered = dice("inputs"), 0
    for text in texts("equation", EXPRESSION, 400):
        with suppress(Refusal):
            equation = parse_equation(f"y = {text}")
            ElementTree.fromstring(equation_mathml(equation))
            inputs = [
                standard(symbol, rng.choice((0, 0.5, -2, 1e99)), 0.1, rng.choice(("", "", "", "mg", "°C", "%")))
                for symbol in input_symbols([equation])
            ]
            CALCULATIONS["budget"]({"equations": [f"y = {text}"], "inputs": inputs})
            answered += 1
    assert answered > 20


def test_a_unit_converts_to_itself_or_is_refused():
    for text in texts("unit", UNIT, 1000):
        with suppress(UnitError):
            assert conversion_factor(parse_unit(text), parse_unit(text)) == 1, text
        with suppress(Refusal):
            CALCULATIONS["budget"]({"equations": ["y = a * a"], "inputs": [standard("a", 2, 0.1, text)]})


def test_a_formula_has_a_mass_or_is_refused():
    for text in texts("formula", FORMULA, 1000):
        with suppress(Refusal):
            assert CALCULATIONS["molar-mass"]({"formula": text}).value > 0, text


def test_a_table_is_read_or_refused_by_every_layout():
    rng, layouts = dice("layouts"), [layout for listed in LAYOUTS.values() for layout in listed]
    for text in texts("table", CELL, 1000):
        with suppress(Refusal):
            assert read_table(text.encode(), rng.choice(layouts).columns).clean().rows, text


@pytest.mark.parametrize(
    ("unit", "in_si", "size"),
    [
        *(("lb", "kg", "0.45359237"), ("t", "kg", 1000), ("in", "m", "0.0254"), ("ft", "m", "0.3048")),
        *(("ha", "m2", 10_000), ("Å", "nm", "0.1"), ("M", "mol/m3", 1000), ("kat", "mol/s", 1), ("d", "s", 86_400)),
        *(("atm", "Pa", 101_325), ("Torr", "atm", "1/760"), ("mmHg", "Pa", "133.322387415"), ("bar", "Pa", 10**5)),
        *(("cal", "J", "4.184"), ("eV", "J", "1.602176634e-19"), ("Wh", "J", 3600), ("cP", "mPa·s", 1)),
        *(("cSt", "mm2/s", 1), ("Bq", "1/s", 1), ("lx", "cd/m2", 1), ("S", "A/V", 1), ("T", "V·s/m2", 1)),
    ],
)
def test_pint_gives_each_unit_its_defined_size_exactly(unit, in_si, size):
    assert conversion_factor(parse_unit(unit), parse_unit(in_si)) == Fraction(size)


@pytest.mark.parametrize("text", ["((10^99)^12)^(1/5)", "((10^-99)^12)^(1/5)"])
def test_a_unit_beyond_the_range_of_floats_is_refused(text):
    with pytest.raises(UnitError, match="too large or too small"):
        parse_unit(text)


def test_a_degree_is_an_angle():
    assert float(conversion_factor(parse_unit("°"), parse_unit("rad"))) == pytest.approx(pi / 180, rel=1e-15)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_markdown_fence_is_not_a_row(end):
    columns = [Column("lab", "Laboratory", "text"), Column("value", "Result", gaps=True)]
    reading = read_table(end.join(["```csv", "lab,value", "A,1.5", "```", ""]), columns).clean()
    assert [(row.number, *row.values.values()) for row in reading.rows] == [(3, "A", Decimal("1.5"))]


def test_a_column_of_units_does_not_decide_the_code_page():
    grid = read_grid("Lab;Unit\nКиїв;µg/kg\nA;µg/kg\nB;µg/kg".encode("cp1251"))
    assert grid.rows[1].cells == ("Київ", "µg/kg")
