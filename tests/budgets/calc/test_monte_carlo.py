import math

import numpy as np
import pytest
from scipy import stats

from budgets.calc.monte_carlo import simulation
from budgets.calc.monte_carlo.distributions import Law, draw_sum
from budgets.calc.monte_carlo.tally import Block, Bounds, summarise
from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

calculate = CALCULATIONS["monte-carlo"]
NORMAL = {"kind": "standard", "u": 1}
FLAT = {"kind": "rectangular", "half_width": math.sqrt(3)}


def document(equation, value=0, correlations=(), **inputs):
    rows = [{"symbol": symbol, "value": value, "components": parts} for symbol, parts in inputs.items()]
    return {"equations": [equation], "inputs": rows, "correlations": list(correlations)}


def simulate(budget, **options):
    return calculate({"budget": budget, "seed": 3, "trials": 200_000} | options)


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("law", "reference"),
    [
        (Law("normal", None, 0, 1), stats.norm()),
        (Law("normal", 4, 0, 1), stats.t(4)),
        (Law("rectangular", None, 0, 1), stats.uniform(-(3**0.5), 12**0.5)),
        (Law("triangular", None, 0, 1), stats.triang(0.5, -(6**0.5), 24**0.5)),
        (Law("rectangular", None, 0, 2), stats.triang(0.5, -(6**0.5), 24**0.5)),
        (Law("u-shaped", None, 0, 1), stats.arcsine(-(2**0.5), 8**0.5)),
        (Law("trapezoidal", None, 0.5, 1), stats.trapezoid(0.25, 0.75, -(4.8**0.5), 2 * 4.8**0.5)),
    ],
)
def test_each_law_has_its_distribution_whether_drawn_or_led_by_a_copula(law, reference):
    random = np.random.default_rng(1)
    guide = random.standard_normal(20_000)
    led = law.follow(guide, random)
    assert stats.kstest(law.draw(random, 20_000, 1.0), reference.cdf).pvalue > 0.001
    assert stats.kstest(led, reference.cdf).pvalue > 0.001
    assert stats.spearmanr(guide, led).statistic == pytest.approx(1)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e99])
@pytest.mark.parametrize(
    "effects",
    [
        [(Law("normal", 3, 0, 1), 1), (Law("normal", 24, 0, 1), 2)],
        [(Law("normal", 1, 0, 1), 1), (Law("normal", None, 0, 1), 3), (Law("rectangular", None, 0, 1), 2)],
        [(Law("u-shaped", None, 0, 1), 1), (Law("normal", 2.5, 0, 3), 2), (Law("normal", 5, 0, 1), 1)],
    ],
)
def test_effects_drawn_together_are_distributed_as_the_sum_of_their_own_draws(effects, scale):
    random = np.random.default_rng(4)
    together = draw_sum([(law, u * scale) for law, u in effects], random, 100_000) / scale
    apart = sum(law.draw(random, 100_000, u) for law, u in effects)
    assert stats.ks_2samp(np.abs(together), np.abs(apart)).pvalue > 0.001
    assert np.quantile(together, [0.025, 0.975]) == pytest.approx(np.quantile(apart, [0.025, 0.975]), rel=0.07)


def test_the_sum_of_two_t_effects_with_one_degree_of_freedom_is_cauchy_with_the_sum_of_their_scales():
    draws = draw_sum([(Law("normal", 1, 0, 1), 1), (Law("normal", 1, 0, 1), 2)], np.random.default_rng(5), 50_000)
    assert stats.kstest(draws, stats.cauchy(scale=3).cdf).pvalue > 0.001


@pytest.mark.parametrize("probability", [0.5, 0.95, 0.999])
@pytest.mark.parametrize("shape", [np.exp, np.round, np.zeros_like, lambda x: 1e9 + x])
def test_keeping_only_the_tails_gives_what_sorting_everything_gives(probability, shape):
    values = shape(np.random.default_rng(2).standard_normal(60_000))
    parts = np.split(values, 4)
    bounds = Bounds.from_pilot(parts[0], probability)
    found = summarise([Block.of(part, bounds) for part in parts], bounds, probability)
    ordered, covered = np.sort(values), round(probability * len(values))
    shortest = np.argmin(ordered[covered:] - ordered[:-covered])
    symmetric = (len(values) - covered) // 2 - 1
    assert found.shortest == (ordered[shortest], ordered[shortest + covered])
    assert found.symmetric == (ordered[symmetric], ordered[symmetric + covered])
    assert (found.mean, found.u) == pytest.approx((values.mean(), values.std(ddof=1)), rel=1e-9)


def test_one_seed_gives_one_answer_whatever_the_threads(monkeypatch):
    budget, answers = document("y = a * b", 5, a=[NORMAL], b=[FLAT]), []
    for threads in (1, 3):
        monkeypatch.setattr(simulation, "THREADS", threads)
        answers.append((simulate(budget), simulate(budget, trials=None, digits=2)))
    assert answers[0] == answers[1]
    assert simulate(budget, seed=4).mean != answers[0][0].mean


def test_a_value_that_is_used_again_is_not_overwritten():
    budget = document("y = (t + a) * t - t * t - a * (a * b) + b - b", 5, a=[NORMAL], b=[FLAT])
    budget["equations"].insert(0, "t = a * b")
    assert simulate(budget).u < 1e-12


def test_a_run_without_a_seed_reports_one_that_repeats_it():
    budget = document("y = a", a=[NORMAL])
    first = simulate(budget, seed=None, trials=1000)
    assert simulate(budget, seed=first.seed, trials=1000) == first


def test_a_shared_effect_cancels_and_a_covered_one_is_not_drawn():
    shared = FLAT | {"shared": "balance"}
    result = simulate(document("y = a - b", a=[shared, NORMAL | {"covered": True}], b=[shared]))
    assert (result.u, result.gum_validated) == (0, True)


@pytest.mark.parametrize("parts", [[FLAT], [FLAT, NORMAL], [NORMAL, NORMAL | {"shared": "other"}]])
def test_correlated_inputs_keep_their_correlation(parts):
    budget = document("y = a + b", correlations=[{"between": ["a", "b"], "r": -0.6}], a=parts, b=[NORMAL])
    assert simulate(budget).u == pytest.approx(CALCULATIONS["budget"](budget).u, rel=0.03)


def test_correlations_and_shared_effects_can_meet_in_one_input():
    shared = NORMAL | {"shared": "flask"}
    correlations = [{"between": ["a", "b"], "r": 0.5}]
    budget = document("y = a + b + c", correlations=correlations, a=[NORMAL, shared], b=[NORMAL], c=[shared])
    assert simulate(budget).u == pytest.approx(CALCULATIONS["budget"](budget).u, rel=0.01)


def test_draws_outside_the_domain_are_counted():
    result = simulate(document("y = sqrt(a)", 1, a=[NORMAL]))
    assert result.undefined / result.trials == pytest.approx(stats.norm.cdf(-1), abs=0.003)
    assert "outside-domain" in codes(result)
    assert not result.gum_validated
    assert sum(result.histogram.counts) + result.histogram.outside + result.undefined == result.trials


def test_an_equation_without_a_slope_can_still_be_simulated():
    result = simulate(document("y = sqrt(a^2 + b^2)", a=[NORMAL], b=[NORMAL]))
    assert result.first_order is None
    assert result.mean == pytest.approx(math.sqrt(math.pi / 2), abs=0.005)


def test_three_readings_have_no_variance():
    assert "no-variance" in codes(
        simulate({"equations": ["y = a"], "inputs": [{"symbol": "a", "readings": [1, 2, 4]}]})
    )


def test_a_fault_in_the_budget_is_named_under_it():
    with pytest.raises(Refusal) as caught:
        simulate(document("y = a + b", a=[NORMAL]))
    assert caught.value.faults[0].path == "budget.equations.0"


def test_progress_rises_and_can_stop_the_run():
    seen = []

    def watch(fraction):
        seen.append(fraction)
        if len(seen) == 3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        calculate({"budget": document("y = a", a=[NORMAL]), "trials": 10**8}, watch)
    assert 0 < seen[0] < seen[1] < seen[2] < 0.01


def test_a_run_to_so_many_digits_does_not_trust_its_first_few_batches():
    answer = simulate(document("y = a", a=[FLAT]), trials=None, digits=1)
    assert answer.trials == 8 * 2**16
