import math
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

risk = CALCULATIONS["risk"]


def integrated(u, distribution, mean, sd, limits, acceptance):
    """JCGM 106 equations 19 and 20 as printed: over the true value, with the density, adaptively."""
    shape, rate = (mean / sd) ** 2, mean / sd**2

    def density(x):
        if distribution == "normal":
            return math.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * math.sqrt(2 * math.pi))
        return math.exp(shape * math.log(rate * x) - rate * x - math.lgamma(shape)) / x

    def wrong(x):
        low, high = ((end - x) / u for end in acceptance)
        rejected, accepted = special.ndtr(low) + special.ndtr(-high), special.ndtr(high) - special.ndtr(low)
        return density(x) * (rejected if limits[0] < x < limits[1] else accepted)

    start = 0 if distribution == "gamma" else -math.inf
    marks = {*limits, start, *(mean + sd * np.arange(-12, 80, 2.0))}
    marks |= {end + u * z for end in acceptance for z in (-10, -3, 0, 3, 10)}
    totals = [0, 0]
    for a, b in pairwise(sorted(x for x in marks if max(start, mean - 13 * sd) <= x <= mean + 80 * sd)):
        totals[bool(limits[0] <= a and b <= limits[1])] += integrate.quad(wrong, a, b, epsabs=1e-15, limit=200)[0]
    return totals


@pytest.mark.parametrize("ratio", [1e-5, 0.02, 1, 50, 1e5])
@pytest.mark.parametrize(
    ("distribution", "mean", "sd", "limits", "acceptance"),
    [
        ("normal", 10, 1, (8, 11), (8, 11)),
        ("normal", 10, 1, (8, 11), (8.3, 11.5)),
        ("normal", 0, 1, (-math.inf, 5), (-math.inf, 5)),
        ("gamma", 1, 0.5, (0.3, 2), (0.3, 1.8)),
        ("gamma", 1, 2, (-math.inf, 3), (-math.inf, 3)),
        ("gamma", 1, 2, (0.01, math.inf), (0.02, math.inf)),
        ("gamma", 1000, 1, (998, 1003), (998, 1003)),
    ],
)
def test_risks_agree_with_an_independent_integration(ratio, distribution, mean, sd, limits, acceptance):
    lower, upper, *ends = (None if math.isinf(end) else end for end in (*limits, *acceptance))
    process = {"distribution": distribution, "mean": mean, "sd": sd}
    answer = risk({"u": ratio * sd, "process": process, "lower": lower, "upper": upper, "acceptance": ends})
    expected = integrated(ratio * sd, distribution, mean, sd, limits, acceptance)
    assert [answer.false_accept, answer.false_reject] == pytest.approx(expected, rel=2e-5, abs=1e-16)


def test_a_large_offset_costs_no_digits():
    near = risk({"u": 0.001, "process": {"mean": 0, "sd": 0.002}, "upper": 0.003})
    far = risk({"u": 0.001, "process": {"mean": 1e11, "sd": 0.002}, "upper": 100000000000.003})
    assert far.false_accept == near.false_accept


@pytest.mark.parametrize("u", [0.001, 0.3, 30])
@pytest.mark.parametrize("target", [1e-9, 1e-3, 0.04])
def test_a_target_is_met_by_one_guard_band_on_both_limits(u, target):
    given = {"u": u, "process": {"mean": 0, "sd": 1}, "lower": -2, "upper": 2}
    answer = risk(given | {"target_false_accept": target})
    assert answer.acceptance == pytest.approx([-2 + answer.guard_band, 2 - answer.guard_band])
    assert risk(given | {"acceptance": answer.acceptance}).false_accept == pytest.approx(target, rel=1e-5)
    assert bool(answer.warnings) == (answer.guard_band < 0)


def test_a_target_that_needs_no_inspection_is_refused():
    with pytest.raises(Refusal, match=f"{100 * stats.norm.sf(3):.3f} % do not conform"):
        risk({"u": 1, "process": {"mean": 0, "sd": 1}, "upper": 3, "target_false_accept": 0.01})


sizes = st.sampled_from([5e-324, 1e-100, 1e-9, 0.5, 1, 3, 1e9, 1e100])


@settings(max_examples=25)
@given(sizes, st.sampled_from(["normal", "gamma"]), sizes, sizes, sizes, st.sampled_from([None, 1e-300, 0.01]))
def test_extreme_input_gives_consistent_shares_or_a_refusal(u, distribution, mean, sd, upper, target):
    process = {"distribution": distribution, "mean": mean, "sd": sd}
    with suppress(Refusal):
        found = risk({"u": u, "process": process, "upper": upper, "target_false_accept": target})
        conforming = found.accepted - found.false_accept + found.false_reject
        assert conforming == pytest.approx(1 - found.nonconforming, abs=1e-6)


@pytest.mark.parametrize(("side", "acceptance"), [("upper", [None, 9.5]), ("lower", [9.5, None])])
def test_one_acceptance_limit_belongs_to_the_only_limit(side, acceptance):
    given = {"u": 0.4, "process": {"mean": 9, "sd": 1}, side: 10, "acceptance": [9.5]}
    assert CALCULATIONS["risk"](given).acceptance == acceptance
