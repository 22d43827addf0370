"""The fast estimators against versions that form every pair, in exact arithmetic."""

import math
import statistics
import tracemalloc
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from labunc.calc.samples import exact
from proficiency.calc.robust.centre import algorithm_a, hampel
from proficiency.calc.robust.figures import Figures, Laboratories
from proficiency.calc.robust.spread import made, niqr, q_method, qn, qn_correction

TENTHS = st.integers(-12, 12).map(lambda n: n / 10)
NOISY_TENTHS = st.integers(-12, 12).map(lambda n: n * 0.1)
ANYTHING = st.floats(-1e100, 1e100)
ROUNDS = st.sampled_from([TENTHS, TENTHS | NOISY_TENTHS | st.just(1e6), TENTHS | ANYTHING, st.floats(0, 100)]).flatmap(
    lambda value: st.lists(st.lists(value, min_size=1, max_size=4), min_size=2, max_size=14)
)


def means_of(replicates):
    return [statistics.mean(map(exact, values)) for values in replicates]


def slow_q(replicates):
    p, weights = len(replicates), Counter()
    for first, second in combinations(replicates, 2):
        for a in first:
            for b in second:
                weights[abs(exact(a) - exact(b))] += Fraction(2, p * (p - 1) * len(first) * len(second))
    ties = h = weights.pop(0, Fraction(0))
    g = [(0, 0)]
    for jump in sorted(weights):
        g.append((jump, h + weights[jump] / 2))
        h += weights[jump]
    target = Fraction(1, 4) + Fraction(3, 4) * ties
    for (x0, g0), (x1, g1) in pairwise(g):
        if g0 < target <= g1:
            quartile = x0 + (x1 - x0) * (target - g0) / (g1 - g0)
            return float(quartile) / (math.sqrt(2) * statistics.NormalDist().inv_cdf(0.625 + 0.375 * ties))
    return 0


def slow_hampel(means, sd):
    def psi(q):
        return max(min(abs(q), Fraction(3, 2), Fraction(9, 2) - abs(q)), 0) * (1 if q > 0 else -1)

    median = statistics.median(means)
    corners = sorted({median} | {y + sd * Fraction(half, 2) for y in means for half in (-9, -6, -3, 3, 6, 9)})
    sums = [(x, sum(psi((y - x) / sd) for y in means)) for x in corners]
    roots = {x for x, total in sums if not total}
    roots |= {x0 + (x1 - x0) * s0 / (s0 - s1) for (x0, s0), (x1, s1) in pairwise(sums) if s0 * s1 < 0}
    nearest = min(roots, key=lambda root: abs(root - median))
    return median if 2 * median - nearest in roots else nearest


def estimates(replicates):
    labs = Laboratories.typed(replicates)
    means, q = labs.means, q_method(labs)
    huber = algorithm_a(means)
    return [huber.centre, hampel(means, q), means.median], [huber.sd, q, qn(means), made(means), niqr(means)]


@given(ROUNDS)
def test_q_method_agrees_with_all_pairs(replicates):
    assert q_method(Laboratories.typed(replicates)) == pytest.approx(slow_q(replicates), rel=1e-12, abs=1e-320)


@given(ROUNDS)
def test_qn_agrees_with_all_pairs(replicates):
    p = len(replicates)
    distance = sorted(abs(a - b) for a, b in combinations(means_of(replicates), 2))[math.comb(p // 2 + 1, 2) - 1]
    assert qn(Laboratories.typed(replicates).means) == 2.21914 * qn_correction(p) * float(distance)


@given(ROUNDS, st.sampled_from([0.05, 0.1, 0.137, 0.2, 0.61, 20]))
def test_hampel_agrees_with_the_exact_roots(replicates, sd):
    found = hampel(Laboratories.typed(replicates).means, sd)
    assert abs(found - slow_hampel(means_of(replicates), exact(sd))) <= 1e-9 * sd


@given(
    st.lists(st.lists(st.integers(-40, 40), min_size=1, max_size=3), min_size=2, max_size=15),
    st.sampled_from([0, 7, -(10**12)]),
    st.sampled_from([1, -1, 3]),
    st.sampled_from([-60, -3, 0, 40]),
)
def test_shifting_and_scaling_the_results_shifts_and_scales_the_answer(replicates, shift, factor, power):
    centres, sds = estimates(replicates)
    moved_centres, moved_sds = estimates([[float(f"{v * factor + shift}e{power}") for v in lab] for lab in replicates])
    unit = Fraction(10) ** power
    assert [float((c / unit - shift) / factor) for c in moved_centres] == pytest.approx(centres, abs=1e-6)
    assert [float(sd / unit / abs(factor)) for sd in moved_sds] == pytest.approx(sds, rel=1e-6)


@given(st.lists(TENTHS, min_size=2, max_size=20))
def test_algorithm_a_agrees_with_plain_iteration(values):
    y = np.array(values)
    x = np.median(y)
    s = made(Figures.typed(values)) or y.std(ddof=1)
    for _ in range(500):
        clipped = y.clip(x - 1.5 * s, x + 1.5 * s)
        x, s = clipped.mean(), 1.134 * clipped.std(ddof=1)
    assert algorithm_a(Figures.typed(values)) == pytest.approx((x, s), abs=1e-4)


def test_algorithm_a_shrinks_to_zero_where_nearly_all_agree():
    assert algorithm_a(Figures.typed([7.1] * 11 + [7.2])) == (Fraction("7.1"), 0)


def test_weights_stay_exact_with_many_different_numbers_of_replicates():
    rng = np.random.default_rng(1)
    replicates = [rng.normal(size=n).round(1).tolist() for n in (7, 11, 13, 17, 19, 23, 29, 31)]
    assert q_method(Laboratories.typed(replicates)) == pytest.approx(slow_q(replicates), rel=1e-12)


@pytest.mark.parametrize("labs", [30_000, 3])
def test_memory_grows_with_the_results_and_not_with_the_pairs(labs):
    replicates = np.random.default_rng(2).normal(50, 2, (labs, 30_000 // labs)).round(2).tolist()
    tracemalloc.start()
    _, sds = estimates(replicates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert sds[1] == pytest.approx(2, rel=0.03)
    assert peak < 30_000 * 1000
