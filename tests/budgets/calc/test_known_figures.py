"""Budgets and their simulation, against figures that are worked out without the product."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from labunc.calc.refusal import Refusal
from tests.support.budgets import standard
from tests.support.calculations import calculate, warning_codes

FUNCTIONS = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "abs": abs,
    "sin": math.sin,
    "cos": math.cos,
    "tan": math.tan,
    "asin": math.asin,
    "acos": math.acos,
    "atan": math.atan,
}
# Each component has a half-width of 1.
SHAPES = {
    "rectangular": ({}, stats.uniform(-1, 2)),
    "triangular": ({}, stats.triang(0.5, -1, 2)),
    "u-shaped": ({}, stats.arcsine(-1, 2)),
    "trapezoidal": ({"beta": 0.4}, stats.trapezoid(0.3, 0.7, -1, 2)),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_sensitivity_to_a_function_is_its_slope(name):
    function, step = FUNCTIONS[name], 1e-6
    slope = (function(0.6 + step) - function(0.6 - step)) / (2 * step)
    budget = calculate("budget", equations=[f"y = {name}(x)"], inputs=[standard("x", 0.6, 0.001)])
    assert (budget.value, budget.inputs[0].sensitivity) == approx((function(0.6), slope))


@pytest.mark.parametrize(
    ("equation", "x", "slope"),
    [("y = x^-1", 2, -0.25), ("y = x + x^0", 0, 1), ("y = 2^x", 0, math.log(2)), ("y = x + 0^x", 2, 1)],
)
def test_the_sensitivity_to_a_power_is_its_slope(equation, x, slope):
    budget = calculate("budget", equations=[equation], inputs=[standard("x", x, 0.001)])
    assert budget.inputs[0].sensitivity == approx(slope)


@pytest.mark.parametrize(("dof", "distribution"), [(None, stats.norm()), (4, stats.t(4))])
def test_a_stated_coverage_factor_has_its_probability(dof, distribution):
    budget = calculate("budget", equations=["y = x"], inputs=[standard("x", 1, 0.1, dof=dof)], coverage={"k": 2})
    assert budget.probability == approx(distribution.cdf(2) - distribution.cdf(-2))


def test_the_relative_uncertainties_are_of_the_size_of_the_value():
    budget = calculate("budget", equations=["y = x"], inputs=[standard("x", -50, 2)], coverage={"k": 3})
    assert (budget.u_percent, budget.U_percent) == approx((4, 12))


@pytest.mark.parametrize("units", ["convert", "labels"])
def test_a_formula_gives_grams_per_mole_whether_or_not_units_are_converted(units):
    oxygen = {"symbol": "M", "formula": "O2", "weights": [{"element": "O", "value": 16, "half_width": 0.003}]}
    budget = calculate("budget", equations=["y = M"], inputs=[oxygen], units=units)
    assert (budget.value, budget.u) == approx((32, 0.006 / math.sqrt(3)))


def test_a_bare_number_is_noticed_in_the_last_of_several_equations():
    inputs = [standard("m", 2, 0.1, "g"), standard("M", 50, 0.1, "g")]
    budget = calculate("budget", equations=["w = m / M", "y = 100 - w"], inputs=inputs, unit="%")
    assert "bare-number" in warning_codes(budget)


def test_one_less_a_percentage_is_taken_for_dry_matter_only_as_a_factor():
    inputs = [standard("w", 20, 0.1, "%"), standard("f", 2, 0.1)]
    as_factor = calculate("budget", equations=["y = f * (1 - w)"], inputs=inputs)
    as_term = calculate("budget", equations=["y = f + (1 - w)"], inputs=inputs)
    assert "bare-number" not in warning_codes(as_factor)
    assert "bare-number" in warning_codes(as_term)


@pytest.mark.parametrize("kind", SHAPES)
def test_the_simulation_draws_each_shape(kind):
    more, distribution = SHAPES[kind]
    only = {"symbol": "x", "value": 0, "components": [{"kind": kind, "half_width": 1} | more]}
    run = calculate("monte-carlo", budget={"equations": ["y = x"], "inputs": [only]}, trials=50_000, seed=1)
    assert run.u == approx(distribution.std(), rel=0.01)
    assert run.symmetric == approx(distribution.interval(0.95), abs=0.015)
    histogram = run.histogram
    assert histogram.outside < 50
    assert histogram.counts == approx(50_000 * np.diff(distribution.cdf(histogram.edges)), rel=0.15, abs=30)


def test_an_interval_of_very_few_defined_trials_spans_them_all():
    budget = {"equations": ["y = asin(x)"], "inputs": [standard("x", 0, 15)]}
    run = calculate("monte-carlo", budget=budget, trials=100, seed=1)
    low, high = run.symmetric
    assert 2 <= run.trials - run.undefined <= 10
    assert -math.pi / 2 <= low < run.mean < high <= math.pi / 2


def test_the_symmetric_interval_of_few_trials_leans_to_neither_side():
    only = {"symbol": "x", "value": 0, "components": [{"kind": "rectangular", "half_width": 1}]}
    budget = {"equations": ["y = x"], "inputs": [only]}
    ends = [calculate("monte-carlo", budget=budget, trials=100, seed=seed).symmetric for seed in range(50)]
    # On average the r-th of 100 draws lies at r/101 of the range, and the interval is from the 3rd to the 98th.
    assert np.mean(ends, axis=0) == approx([2 * 3 / 101 - 1, 2 * 98 / 101 - 1], abs=0.012)


def test_the_simulation_says_how_much_narrower_its_interval_is():
    only = {"symbol": "x", "value": 0, "components": [{"kind": "rectangular", "half_width": 1}]}
    run = calculate("monte-carlo", budget={"equations": ["y = x"], "inputs": [only]}, trials=200_000, seed=1)
    assert "16 % narrower" in run.conclusion  # 0.95 against 1.96/√3


def test_too_few_trials_are_refused_with_the_number_that_leaves_five_outside():
    budget = {"equations": ["y = x"], "inputs": [standard("x", 0, 1)]}
    with pytest.raises(Refusal, match="at least 500 trials"):
        calculate("monte-carlo", budget=budget, trials=100, probability=0.99)
