import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from budgets.calc.equations.mathml import equation_mathml
from budgets.calc.equations.parser import parse_equation
from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

calculate = CALCULATIONS["budget"]
SYMBOLS = "abc"

# Every form is smooth wherever it has a value, so that a numerical derivative is a fair referee.
UNARY = ["-({})", "sin({})", "cos({})", "atan({})", "exp(sin({}))", "sqrt(1 + ({})^2)", "ln(2 + cos({}))"]
UNARY += ["log10(1 + ({})²)", "asin(sin({}) / 2)", "acos(cos({}) / 2)", "tan(sin({}))", "abs(-2 - sin({}))"]
BINARY = ["({} + {})", "({} - {})", "({} * {})", "({} / (2 + sin({})))", "(2 + sin({}))^cos({})"]
expressions = st.recursive(
    st.sampled_from([*SYMBOLS, "2", "0.5"]),
    lambda inner: (
        st.builds(str.format, st.sampled_from(UNARY), inner)
        | st.builds(str.format, st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=6,
)
moderate = st.floats(0.5, 2)


def model(expression, values):
    components = [{"kind": "standard", "u": 0.01}]
    inputs = [{"symbol": s, "value": v, "components": components} for s, v in zip(SYMBOLS, values, strict=True)]
    return {"equations": [f"y = {expression}"], "inputs": inputs}


@given(expressions, st.tuples(moderate, moderate, moderate))
def test_derivatives_agree_with_numerical_ones(expression, values):
    step = 1e-6
    for index, line in enumerate(calculate(model(expression, values)).inputs):
        above, below = (
            calculate(model(expression, [v + shift * (i == index) for i, v in enumerate(values)])).value
            for shift in (step, -step)
        )
        assert line.sensitivity == pytest.approx((above - below) / (2 * step), rel=1e-5, abs=1e-7)


@given(expressions, st.tuples(moderate, moderate, moderate), st.permutations(range(3)), st.floats(-0.6, 0.6))
def test_the_order_of_inputs_does_not_matter(expression, values, order, r):
    document = model(expression, values) | {"correlations": [{"between": ["a", "b"], "r": r}]}
    for item, dof in zip(document["inputs"], (3, 7, 12), strict=True):
        shared = "flask" if item["symbol"] != "a" else ""
        item["components"] = [{"kind": "standard", "u": 0.02, "dof": dof}]
        item["components"] += [{"kind": "triangular", "half_width": 0.03, "shared": shared}]
    first = calculate(document)
    second = calculate(document | {"inputs": [document["inputs"][index] for index in order]})
    assume(first.u > 1e-9)
    for field in ("value", "u", "dof", "U", "kragten_u"):
        assert getattr(second, field) == pytest.approx(getattr(first, field), rel=1e-9)
    assert [line.symbol for line in second.inputs] == [SYMBOLS[index] for index in order]


MASSES = {"g": 1, "mg": 1e3, "µg": 1e6, "kg": 1e-3}
VOLUMES = {"L": 1, "ml": 1e3, "dm3": 1, "cm³": 1e3, "uL": 1e6}
FRACTIONS = {"": 1, "%": 100, "mg/g": 1e3, "ppm": 1e6}
RESULTS = {"g/L": 1, "mg/100 mL": 100, "µg·mL⁻¹": 1e3, "% m/v": 0.1}


@given(st.tuples(*(st.sampled_from(sorted(units)) for units in (MASSES, MASSES, VOLUMES, FRACTIONS, RESULTS))))
def test_the_units_chosen_do_not_matter(units):
    def concentration(gross, tare, volume, water, result):
        figures = [("gross", 3.5, gross, MASSES), ("tare", 1.25, tare, MASSES), ("V", 0.2, volume, VOLUMES)]
        inputs = [
            {"symbol": symbol, "value": value * sizes[unit], "unit": unit}
            | {"components": [{"kind": "rectangular", "half_width": 0.001 * sizes[unit]}]}
            for symbol, value, unit, sizes in [*figures, ("w", 0.05, water, FRACTIONS)]
        ]
        found = calculate({"equations": ["c = (gross - tare) * (1 - w) / V"], "inputs": inputs, "unit": result})
        assert found.warnings == []
        return found.value / RESULTS[result], found.u / RESULTS[result]

    assert concentration(*units) == pytest.approx(concentration("g", "g", "L", "", "g/L"), rel=1e-12)


FRAGMENTS = [
    *"abT+-*/^()=,.[] ²×0",
    "**",
    "sqrt(",
    "ln(",
    "exp(",
    "log",
    "pi",
    "1e99",
    "1e-99",
    "[°C]",
    "[g]",
    "2",
]


@given(st.text(max_size=30) | st.lists(st.sampled_from(FRAGMENTS), max_size=12).map("".join) | expressions)
def test_any_text_gives_an_answer_or_a_refusal(text):
    inputs = [("a", 0, ""), ("b", -2, "g"), ("c", 1e-80, "%"), ("T", 20, "°C")]
    components = [{"kind": "standard", "u": 1, "dof": 3}]
    document = {
        "equations": [f"y = {text}"],
        "inputs": [{"symbol": s, "value": v, "unit": unit, "components": components} for s, v, unit in inputs],
    }
    try:
        answer = calculate(document)
    except Refusal as refusal:
        assert all(fault.message.endswith(".") for fault in refusal.faults)
    else:
        json.dumps(answer.model_dump(), allow_nan=False)
        assert equation_mathml(parse_equation(f"y = {text}")).startswith("<math")
