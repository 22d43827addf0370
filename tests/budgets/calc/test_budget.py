import math

import pytest

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

calculate = CALCULATIONS["budget"]


def given(symbol, value, unit="", u=None, **component):
    components = [] if u is None else [{"kind": "standard", "u": u, **component}]
    return {"symbol": symbol, "value": value, "unit": unit, "components": components}


def budget(equations, *inputs, **options):
    return calculate({"equations": equations.split("\n"), "inputs": list(inputs), **options})


def refusal(*args, **options):
    with pytest.raises(Refusal) as caught:
        budget(*args, **options)
    return caught.value.faults[0]


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-a^2", -9), ("2^-a", 1 / 8), ("a^2^3", 3**8), ("a**2", 9), ("a²", 9), ("a⁻¹", 1 / 3), ("-a²", -9),
        ("12 / a / 2", 2), ("12 / a * 2", 8), ("1 − a − 1", -3), ("2 × a · 2", 12), ("a * 1,5", 4.5),
        ("a * 1e-3", 0.003), ("pi * a", 3 * math.pi), ("log10(a)", math.log10(3)), ("a - -a", 6),
        ("arctan(a)", math.atan(3)), ("abs(1 - a)", 2), ("a * 5[%]", 0.15), ("sin(30[°]) * a", 1.5),
    ],
)  # fmt: skip
def test_arithmetic_reads_as_it_does_on_paper(expression, expected):
    assert budget(f"y = {expression}", given("a", 3, u=0.001)).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        ("y = log(a)", "ambiguous"), ("y = 2a", "operator"), ("y = a(a)", "To multiply"), ("a + 1", "starts with"),
        ("y = (a", "closing bracket"), ("y = a +", "ends too soon"), ("y = a * 1,000", "could mean"),
        ("y = __import__(os)", "no function"), ("y = a * 1e999", "not a number"), ("y = y + a", "before"),
        ("a = 2 * a", "already an input"), ("y = sqrt(-a)", "negative"), ("y = ln(a - 3)", "logarithm"),
        ("y = a^a^a^a", "too large"), ("y = a / (0.3 - 0.1 * a)", "zero"), ("y = a" + " + a" * 1300, "5,000"),
        ("y = " + "(" * 101 + "a" + ")" * 101, "100 levels"),
    ],
    ids=lambda text: text[:24],
)  # fmt: skip
def test_a_bad_equation_is_refused_with_its_cause(equation, cause):
    fault = refusal(equation, given("a", 3, u=0.1))
    assert fault.path == "equations.0"
    assert cause in fault.message


def test_a_hundred_levels_and_five_thousand_characters_are_allowed():
    assert budget("y = " + "abs(0 + 1 * " * 100 + "a" + ")^1" * 100, given("a", 3, u=0.1)).u == pytest.approx(0.1)
    assert budget("y = a" + " + a" * 1248, given("a", 1, u=0.1)).value == 1249


def test_symbols_may_be_in_any_script():
    result = budget("ρ = маса / V₁ * µ", given("маса", 6), given("V₁", 2), given("μ", 1))
    assert (result.symbol, result.value) == ("ρ", 3)


@pytest.mark.parametrize(
    ("component", "u"),
    [
        ({"kind": "expanded", "U": 1, "k": 2.5}, 0.4),
        ({"kind": "expanded", "U": 2.776445105, "probability": 0.95, "dof": 4}, 1),
        ({"kind": "trapezoidal", "half_width": 1, "beta": 1}, 1 / math.sqrt(3)),
        ({"kind": "resolution", "step": 1, "times": 3}, 0.5),
        ({"kind": "repeatability", "sd": 2, "n": 4, "percent": True}, 0.5),
        ({"kind": "temperature", "half_width": math.sqrt(3), "expansion": 0.001}, 0.05),
    ],
)
def test_component_kinds(component, u):
    assert budget("y = a", {"symbol": "a", "value": -50, "components": [component]}).u == pytest.approx(u)


def test_a_covered_component_is_shown_but_not_counted():
    weighing = given("m", 1, u=0.3)
    weighing["components"].append({"kind": "standard", "u": 0.4, "covered": True, "dof": 2})
    result = budget("y = m", weighing)
    assert (result.u, result.dof) == (0.3, None)
    assert [(line.u, line.share) for line in result.inputs[0].components] == [(0.3, 1), (0.4, 0)]


def test_a_shared_effect_is_one_term_in_the_degrees_of_freedom():
    result = budget("y = a + b", given("a", 1, u=0.1, dof=4, shared="s"), given("b", 1, u=0.2, dof=4, shared="s"))
    assert (result.u, result.dof) == pytest.approx((0.3, 4))


def test_a_shared_effect_can_act_in_opposite_directions():
    pair = given("a", 1, u=0.1, shared="s"), given("b", 1, u=0.3, shared="s", opposite=True)
    assert budget("y = a + b", *pair).u == pytest.approx(0.2)


def test_correlated_inputs_are_one_term_with_their_least_degrees_of_freedom():
    inputs = given("a", 1, u=1, dof=3), given("b", 1, u=1, dof=9), given("c", 1, u=1)
    result = budget("y = a + b + c", *inputs, correlations=[{"between": ["a", "b"], "r": 0.5}])
    assert (result.u, result.dof, result.kragten_u) == pytest.approx((2, 16 / (9 / 3), 2))


def test_a_correlation_cannot_contradict_a_shared_effect():
    inputs = given("a", 1, u=1, shared="s"), given("b", 1, u=1, shared="s")
    assert "share an effect" in refusal("y = a + b", *inputs, correlations=[{"between": ["a", "b"], "r": 0.5}]).message


def test_an_element_is_one_effect_in_every_formula():
    inputs = {"symbol": "a", "formula": "S2"}, {"symbol": "b", "formula": {"formula": "S"}, "unit": "kg/mol"}
    result = budget("y = a / b", *inputs)
    assert result.value == pytest.approx(2)
    assert result.u == pytest.approx(0, abs=1e-15)
    assert result.inputs[0].u > 0


def test_without_a_unit_the_result_takes_the_one_its_inputs_suggest():
    inputs = given("c", 2, "mg/L", 0.1), given("V", 500, "mL"), given("P", 50, "%"), given("m", 4, "g")
    result = budget("n = c * V * P\ny = n / m", *inputs)
    assert [(step.value, step.unit, step.u) for step in result.intermediates] == [(0.5, "mg", pytest.approx(0.025))]
    assert (result.value, result.unit) == (pytest.approx(0.000125), "")


@pytest.mark.parametrize("unit", ["mg/L", "mL/L", "% v/v", "mmol/mol"])
def test_a_mass_fraction_is_not_any_other_fraction(unit):
    assert refusal("y = c", given("c", 1, "mg/kg"), unit=unit).path == "unit"


class TestCelsius:
    T = given("T", 25, "°C", 0.5)

    @pytest.mark.parametrize(
        ("equation", "unit", "value"),
        [
            ("y = T", "K", 298.15), ("y = T", "", 25), ("y = T - 20[°C]", "K", 5), ("y = T - 20[°C]", "°C", 5),
            ("y = T + 500[mK]", "°C", 25.5), ("y = T - -5[°C]", "K", 30), ("y = 300[K] - T", "K", 1.85),
        ],
    )  # fmt: skip
    def test_is_a_point_on_the_scale(self, equation, unit, value):
        result = budget(equation, self.T, unit=unit)
        assert (result.value, result.u) == pytest.approx((value, 0.5))

    def test_kelvins_convert_to_it(self):
        assert budget("y = T", given("T", 300, "K", 1), unit="°C").value == pytest.approx(26.85)

    @pytest.mark.parametrize("equation", ["y = 2 * T", "y = 1 / T", "y = T^2", "y = sqrt(T)", "y = T + T"])
    def test_is_refused_as_a_factor(self, equation):
        assert " in K" in refusal(equation, self.T).message

    def test_adding_the_offset_by_hand_is_noticed(self):
        assert codes(budget("y = T + 273.15[K]", self.T, unit="K")) == ["double-conversion"]


@pytest.mark.parametrize(
    ("equation", "unit", "warned"),
    [
        ("y = 100 * m / M", "%", True), ("y = m / 1000 / M * 100", "%", True), ("y = m * w / 100", "mg", True),
        ("y = m * 100 / (100 - w)", "mg", True), ("y = M + m / 1000", "g", True), ("x = 10^3 * M\ny = x", "mg", True),
        ("y = m * 100[%] / (100[%] - w)", "mg", False), ("y = m / (1 - w)", "mg", False), ("y = 10 * m", "g", False),
        ("y = 1000 * m", "mg", False),
    ],
)  # fmt: skip
def test_a_conversion_typed_again_is_noticed(equation, unit, warned):
    result = budget(equation, given("m", 5, "mg", 0.01), given("M", 2, "g"), given("w", 5, "%"), unit=unit)
    assert ("double-conversion" in codes(result)) is warned


@pytest.mark.parametrize(
    ("equation", "unit", "warned"),
    [("c = 1000 * m / V", "mg/L", True), ("c = m / (V / 1000)", "µg/L", True), ("c = 100 * m / V", "mg/L", False)],
)
def test_converting_only_the_mass_or_the_volume_again_is_noticed(equation, unit, warned):
    result = budget(equation, given("m", 2, "g", 0.01), given("V", 50, "mL"), unit=unit)
    assert ("double-conversion" in codes(result)) is warned


def test_effects_that_cancel_leave_no_rounding_noise_as_an_uncertainty():
    correlations = [{"between": ["a", "b"], "r": 1}]
    assert budget("y = a - b", given("a", 1, "", 0.1), given("b", 1, "", 0.1), correlations=correlations).u == 0
    scale = [{"kind": "standard", "u": 0.7, "percent": True, "shared": "scale", "dof": 2}]
    ratio = budget("y = a / b", *({"symbol": s, "value": v, "components": scale} for s, v in [("a", 1.3), ("b", 0.7)]))
    assert (ratio.u, ratio.dof) == (0, None)


def test_as_labels_any_unit_is_accepted_and_nothing_converts():
    result = budget("y = a + b", given("a", 1, "spoons"), given("b", 2, "°C", 1), unit="cups", units="labels")
    assert result.statement == "(3.0 ± 2.0) cups"


@pytest.mark.parametrize(
    ("equation", "value", "warned"),
    [
        ("y = a * b", 0, True), ("y = a * b * c", 0, True), ("y = a^3", 0, True), ("y = abs(a)", 0, True),
        ("y = sqrt(a)", 0.05, True), ("y = 1 / a", 0.3, True), ("y = a * b / c", 5, False), ("y = a + b", 0, False),
    ],
)  # fmt: skip
def test_first_order_is_doubted_where_the_equation_bends(equation, value, warned):
    result = budget(equation, *(given(symbol, value, u=0.1) for symbol in "abc"))
    assert ("nonlinear" in codes(result)) is warned


def test_an_effect_that_cancels_is_not_mistaken_for_a_bend():
    result = budget(
        "y = a / b",
        given("a", 3, u=1, percent=True, shared="s"),
        given("b", 7, u=1, percent=True, shared="s"),
    )
    assert codes(result) == []


def test_an_infinite_slope_is_refused_unless_the_input_is_exact():
    assert "Monte Carlo" in refusal("y = sqrt(a)", given("a", 0, u=1)).message
    assert budget("y = sqrt(a) + b", given("a", 0), given("b", 1, u=1)).inputs[0].sensitivity is None


def test_contributions_under_a_third_of_the_largest_are_minor():
    result = budget("y = a + b + c", given("a", 1, u=0.3), given("b", 1, u=0.1), given("c", 1, u=0.099), given("d", 1))
    assert [line.minor for line in result.inputs] == [False, False, True, True]
    assert sum(line.share for line in result.inputs) == pytest.approx(1)
    assert codes(result) == ["unused-input"]


def test_a_fixed_k_of_two_with_few_readings_is_questioned():
    result = budget("y = a", {"symbol": "a", "readings": [1, 2, 3]}, coverage={"k": 2})
    assert codes(result) == ["few-degrees-of-freedom"]
    assert result.probability == pytest.approx(0.8165, abs=1e-4)
