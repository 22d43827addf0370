import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from labunc.calc.refusal import Refusal
from labunc.calculations import CALCULATIONS

decision = CALCULATIONS["decision"]
RANK = {"pass": 0, "conditional-pass": 1, "inconclusive": 2, "conditional-fail": 3, "fail": 4}

# Tenths, so that ties are common.
figures = st.integers(-60, 60).map(lambda n: n / 10)
sizes = st.integers(1, 30).map(lambda n: n / 10)
extreme_sizes = st.sampled_from([5e-324, 1e-300, 1e-17, 0.5, 1, 100, 1e17, 1e100]) | st.floats(1e-320, 1e100)
extremes = extreme_sizes | extreme_sizes.map(lambda size: -size) | st.just(0)


def rules(size, minimum):
    own = [
        {"kind": st.just("simple")},
        {"kind": st.sampled_from(["guarded-acceptance", "guarded-rejection", "non-binary"]), "factor": size},
        {"kind": st.just("transition"), "accept": size | st.just(0), "reject": size | st.just(0)},
        {"kind": st.just("probability"), "minimum": minimum},
        {"kind": st.just("reproducibility"), "R": size},
        {"kind": st.just("critical-difference"), "R": st.just(3), "r": size, "n": st.integers(1, 5)},
    ]
    added = [{}, {}, {"round_to_decimals": st.integers(0, 2)}, {"max_U_percent_of_limit": st.integers(1, 100)}]
    return st.one_of(st.fixed_dictionaries(fields | more) for fields in own for more in added)


@st.composite
def settings_of(draw, figure=figures, size=sizes, minimum=None):
    rule = draw(rules(size, st.sampled_from([0.02, 0.5, 0.8, 0.95]) if minimum is None else minimum))
    lower, upper = sorted(draw(st.lists(figure, min_size=2, max_size=2, unique=True)))
    limits = draw(st.sampled_from([{"lower": lower, "upper": upper}, {"lower": lower}, {"upper": upper}]))
    if not any(limits.values()):
        rule.pop("max_U_percent_of_limit", None)
    elif len(limits) == 2 and draw(st.integers(0, 5)) == 5:
        rule["min_ratio"] = draw(size)
    percent = size.map(lambda n: min(50 * n, 1e100))
    uncertainty = draw(st.fixed_dictionaries({"U": size}) | st.fixed_dictionaries({"U_percent": percent}))
    dof = draw(st.sampled_from([None, 1, 5]))
    return {"rule": rule, **limits, **uncertainty, "strict": draw(st.booleans()), "dof": dof}


def probes(setting):
    """Results on every edge of a zone, and next to it on both sides."""
    edges = [zone.high for zone in decision(setting | {"value": 0}).zones[:-1]]
    near = [math.nextafter(edge, side) for edge in edges for side in (-math.inf, math.inf)]
    return sorted({*edges, *near, -1000.0, -3.0, -0.1, 0.0, 0.1, 3.0, 1000.0})


@settings(max_examples=250)
@given(settings_of())
def test_a_verdict_never_improves_outward_and_agrees_with_the_acceptance_limits(setting):
    answers = [decision(setting | {"value": value}) for value in probes(setting)]
    ranks = [RANK[answer.verdict] for answer in answers]
    best = 0 if "lower" not in setting else len(ranks) - 1 if "upper" not in setting else ranks.index(min(ranks))
    assert ranks[best:] == sorted(ranks[best:])
    assert ranks[: best + 1] == sorted(ranks[: best + 1], reverse=True)
    for answer in answers:
        assert answer.acceptance == answers[0].acceptance
        low, high = answer.acceptance or (math.inf, -math.inf)
        low, high = -math.inf if low is None else low, math.inf if high is None else high
        within = low < answer.value < high if setting["strict"] else low <= answer.value <= high
        assert within == (answer.verdict == "pass")


@given(figures, figures, sizes, st.integers(1, 99), st.integers(50, 120), st.booleans())
def test_guard_bands_follow_their_definition(value, upper, factor, percent, recovery, rejection):
    x, limit, times = Fraction(str(value)) * 100 / recovery, Fraction(str(upper)), Fraction(str(min(factor, 1)))
    band = times * percent * abs(x) / 100
    rule = {"kind": "guarded-rejection" if rejection else "guarded-acceptance", "factor": float(times)}
    answer = decision(
        {"value": value, "upper": upper, "U_percent": percent, "recovery_percent": recovery, "rule": rule}
    )
    assert (answer.verdict == "pass") == ((x - band if rejection else x + band) <= limit)


@settings(max_examples=300)
@given(settings_of(), figures, st.sampled_from([0.02, 0.5, 0.8, 0.95]))
def test_the_probability_rule_agrees_with_the_probability_shown(setting, value, minimum):
    answer = decision(setting | {"value": value, "rule": {"kind": "probability", "minimum": minimum}})
    if abs(answer.conformance_probability - minimum) > 1e-9 and not answer.warnings:
        assert (answer.verdict == "pass") == (answer.conformance_probability > minimum)


@settings(max_examples=150)
@given(settings_of(), figures, st.sampled_from("<>"))
def test_a_decisive_bound_agrees_with_every_value_it_allows(setting, bound, sign):
    verdict = decision(setting | {"value": f"{sign}{Decimal(str(bound))}"}).verdict
    allowed = [x for x in probes(setting) if (x < bound if sign == "<" else x > bound)]
    assert verdict == "inconclusive" or {decision(setting | {"value": x}).verdict for x in allowed} == {verdict}


@settings(max_examples=500)
@given(
    settings_of(extremes, extreme_sizes, st.floats(0, 1, exclude_min=True, exclude_max=True)),
    extremes | extremes.map("<{}".format),
    st.just(2) | extreme_sizes,
    st.none() | extreme_sizes,
)
def test_extreme_input_gives_an_answer_or_a_refusal(setting, value, k, recovery):
    with suppress(Refusal):
        answer = decision(setting | {"value": value, "k": k, "recovery_percent": recovery})
        assert 0 <= (answer.conformance_probability or 0) <= 1
