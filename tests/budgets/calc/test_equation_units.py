"""Numbers that an equation would misread, and units with a basis or a scale of their own."""

import pytest
from hypothesis import given as for_all
from hypothesis import settings
from hypothesis import strategies as st

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS
from tests.support.budgets import standard

calculate = CALCULATIONS["budget"]

INPUTS = {
    "O": (14, "%"), "P": (99.7, "%"), "w": (2, "mg/kg"), "x": (3, "ppm"), "b": (0.5, ""), "m": (497.5, "mg"),
    "m0": (0.5, "g"), "c": (8, "µg/L"), "V": (25, "mL"), "a": (30, "°"), "d": (2, "mg/kg dw"), "h": (20, "% ww"),
    "N": (4, "mg N/L"), "pH": (7, "pH"), "L": (3, "log10 CFU/g"), "T": (5, "NTU"), "n": (1000, "CFU/g"),
    "e": (2, "mm/m"), "alpha": (11, "ppm/K"), "dT": (2, "K"), "DM": (80, "% dry matter"), "A": (99, "% label claim"),
}  # fmt: skip


def document(equations, unit=""):
    inputs = [standard(symbol, value, value / 1000, unit) for symbol, (value, unit) in INPUTS.items()]
    return {"equations": equations.split("\n"), "inputs": inputs, "unit": unit}


def doubts(result):
    return [warning for warning in result.warnings if warning.code in ("bare-number", "double-conversion")]


def mended(budget, mend):
    field, index, *rest = mend.path.split(".")
    rows = list(budget[field])
    rows[int(index)] = rows[int(index)] | {rest[0]: mend.value} if rest else mend.value
    return budget | {field: rows}


@pytest.mark.parametrize(
    ("equations", "unit", "meant"),
    [
        ("y = 21 - O", "%", 7),
        ("y = c * (20,9 - 11[%]) / (20,9 - O)", "µg/L", 8 * 9.9 / 6.9),
        ("air = 21\ny = air - O", "%", 7),
        ("y = -5 + O", "%", 9),
        ("y = 100 - O", "%", 86),
        ("y = 1 - O", "%", 86),
        ("y = 100 - b", "%", 99.5),
        ("y = w - b", "mg/kg", 1.5),
        ("y = x - 2 * b", "ppm", 2),
        ("y = 2 * w - 0.1", "mg/kg", 3.9),
        ("y = c * V / m0 - b", "µg/kg", 399.5),
        ("y = d - b", "mg/kg dw", 1.5),
        ("y = e - 0.5", "mm/m", 1.5),
        ("y = 100 - m0 / 2[g]", "%", 75),
        ("y = w / P - 1", "mg/kg", 2 / 0.997 - 1),
        ("y = c * V / m0 - 1", "µg/kg", 399),
        ("y = 10^log10(w / P)", "", 2 / 0.997),
        ("y = O * P - 2", "%", 14 * 0.997 - 2),
        ("y = sin(90 - a)", "", 3**0.5 / 2),
        ("y = 2 - LOG10(O / 1.4)", "", 1),
        ("y = log10(w + 8[mg/kg])", "", 1),
        ("y = m * 100 / (100 - O)", "mg", 497.5 / 0.86),
        ("y = m / m0 * P * 100", "%", 0.995 * 99.7),
        ("y = m / m0 * P / 100", "%", 0.995 * 99.7),
        ("r = 100 * m / m0\ny = r * P", "% label claim", 0.995 * 99.7),
        ("y = m * P * 100 / (100[%] - O)", "mg", 497.5 * 0.997 / 0.86),
    ],
)
def test_a_misread_number_is_noticed_and_the_first_mend_gives_what_was_meant(equations, unit, meant):
    budget = document(equations, unit)
    warnings = doubts(calculate(budget))
    assert warnings
    for _ in range(3):
        if warnings:
            budget = mended(budget, warnings[0].mends[0])
            warnings = doubts(calculate(budget))
    assert warnings == []
    assert calculate(budget).value == pytest.approx(meant)


@pytest.mark.parametrize(
    "equations",
    [
        "y = w / (1 - O)", "y = w * (1 + O)", "y = w * (O + 1)", "y = w / (1 - O - x)", "y = w / (1 - O)^2",
        "dry = 1 - O\ny = w / dry", "y = w + 0", "y = 0 - w", "y = w - x", "y = 1 - m / m0", "y = w * (1 + b + m / m0)",
        "y = ln(m / m0)", "y = log10(w / x)", "y = 1 + b + alpha * dT",
        "y = log10(O / 100[%])", "y = log10(w / 1[mg/kg])", "y = b + 1",
        "y = cos(pi - a)", "y = d / (1 - h)", "y = 100 * w", "y = m / m0 * P / 100 * 100",
    ],
)  # fmt: skip
def test_an_ordinary_equation_is_not_questioned(equations):
    assert doubts(calculate(document(equations))) == []


@pytest.mark.parametrize("equations", ["y = w / (2 - O)", "y = w / (1 + b - O)", "y = w * (O - 1)", "y = w - b / b^2"])
def test_only_the_1_of_a_factor_is_excused(equations):
    assert [warning.code for warning in doubts(calculate(document(equations)))] == ["bare-number"]


def test_the_warning_says_how_the_number_is_read_once():
    (warning,) = doubts(calculate(document("y = c * (21 - P) / (21 - O)")))
    assert "it counts as 2100 %" in warning.message
    assert [mend.value for mend in warning.mends] == ["y = c * (21[%] - P) / (21[%] - O)"]


def test_units_that_are_only_labels_raise_no_doubt():
    result = calculate(document("y = 21 - O") | {"units": "labels"})
    assert (result.value, doubts(result)) == (7, [])


def test_a_long_chain_of_deep_equations_is_followed():
    deep = "(0 + 1 * " * 40 + "s{}" + ")" * 40
    lines = ["s0 = 21", *(f"s{step + 1} = {deep.format(step)}" for step in range(150)), "y = s150 - O"]
    assert len(doubts(calculate(document("\n".join(lines))))) == 1


@settings(derandomize=True, max_examples=40, deadline=None)
@for_all(st.integers(2, 999), st.sampled_from("Owx"), st.sampled_from(["{n} + {s}", "{s} - {n}", "b * ({n} - {s})"]))
def test_a_mended_number_gives_the_arithmetic_as_typed(number, symbol, shape):
    budget = document("y = " + shape.format(n=number, s=symbol), INPUTS[symbol][1])
    (warning,) = doubts(calculate(budget))
    as_typed = calculate(budget | {"units": "labels"}).value
    assert calculate(mended(budget, warning.mends[0])).value == pytest.approx(as_typed)


def test_a_function_is_read_in_any_case_and_log_stays_ambiguous():
    assert calculate(document("y = Sqrt(4) * LN(EXP(b)) * ArcTan(0) + ABS(b)")).value == 0.5
    with pytest.raises(Refusal, match="ambiguous"):
        calculate(document("y = LOG(b)"))


@pytest.mark.parametrize(
    ("equations", "unit", "value"),
    [
        ("y = m / V", "mg/L as CaCO3", 19900), ("y = c * V / m0", "µg/kg dw", 400), ("y = d", "µg/g dry weight", 2),
        ("y = d", "% dw", 0.0002), ("y = N * V / m0", "mg N/kg dw", 200), ("y = N * 4.5[mg NO3/mg N]", "mg NO3/L", 18),
        ("y = m / V", "g/Nm3", 19900), ("y = m / m0", "% LC", 99.5), ("y = sqrt(d * d)", "mg/kg dw", 2),
        ("y = log10(n / 1[CFU/g])", "log10 CFU/g", 3), ("y = L + log10(100)", "log CFU/g", 5),
        ("y = 10^L * 1[CFU/g]", "CFU/g", 1000), ("y = 10^-pH", "", 1e-7), ("y = 20 * log10(10)", "dB(A)", 20),
        ("y = T * V / 0.5[L]", "NTU", 0.25), ("y = 22 * b", "°Brix", 11), ("y = log10(n)", "log10 CFU/kg", 6),
        ("y = w / DM", "mg/kg dw", 2.5), ("y = A * m0", "mg", 495),
    ],
)  # fmt: skip
def test_a_result_may_be_labelled_with_a_basis_or_a_scale(equations, unit, value):
    result = calculate(document(equations, unit))
    assert (result.value, result.unit) == (pytest.approx(value), unit)


@pytest.mark.parametrize(("equations", "unit"), [("y = N * V", "mg N"), ("y = 2 * d", "mg/kg dw"), ("y = d / d", "")])
def test_a_basis_is_carried_through(equations, unit):
    assert calculate(document(equations)).unit == unit


@pytest.mark.parametrize(
    ("equations", "unit"),
    [
        ("y = d", "mg/kg"), ("y = d", "mg/kg ww"), ("y = N", "mg P/L"), ("y = N * 4.4", "mg NO3/L"),
        ("y = d + w", "mg/kg dw"), ("y = N - c", "mg N/L"), ("y = m / m0", "mL/L dw"), ("y = O", "°Brix"),
        ("y = T", "FNU"), ("y = pH + L", "pH"), ("y = L", "log10 CFU/mL"), ("y = L", "CFU/g"), ("y = m", "NTU"),
        ("y = a", "%"), ("y = a * b", "% v/v"), ("y = O", "°"), ("y = A", "%"), ("y = 2 * DM", "% ww"),
    ],
)  # fmt: skip
def test_a_label_never_changes_a_basis_a_scale_or_an_angle(equations, unit):
    with pytest.raises(Refusal, match=r"basis|cannot be converted|cannot be added"):
        calculate(document(equations, unit))
