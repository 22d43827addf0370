import re

import pytest

from budgets.calc.equations.mathml import equation_mathml
from budgets.calc.equations.parser import parse_equation


def typeset(text):
    return equation_mathml(parse_equation(text))


@pytest.mark.parametrize(
    ("equation", "shown"),
    [
        ("y = a - (b - c)", "y=a−(b−c)"),
        ("y = (a + b) * c", "y=(a+b)·c"),
        ("y = (-a)^2", "y=(−a)2"),
        ("y = -(a + b)", "y=−(a+b)"),
        ("y = (a + b) / c", "y=a+bc"),
        ("lambda_max = d_alpha", "λmax=dα"),
    ],
)
def test_brackets_stay_where_they_matter(equation, shown):
    assert re.sub("<[^>]+>", "", typeset(equation)) == shown


def test_divisors_go_below_the_line():
    assert "<mfrac><mrow><mi>a</mi><mo>·</mo><mi>c</mi></mrow><mrow><mi>b</mi>" in typeset("y = a / b * c")


def test_a_unit_stays_text():
    assert "<script>" not in typeset("y = 1[<script>]")


def test_the_deepest_equation_can_be_typeset():
    assert typeset("y = " + "ln(0 + 1 / -" * 100 + "a" + ")^1" * 100).count("<mfrac>") == 100
