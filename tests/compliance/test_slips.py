"""Given an approved U and plausible ranges, no single slip beyond the bounds turns a failing post into a pass.

The bounds are written out again here, from the manual, so that the product is not its own judge of them.
"""

from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from compliance.results.services import post_results
from labunc.calc.refusal import Refusal

LOQ, APPROVED_PERCENT = Decimal("0.010"), Decimal(20)
PLAUSIBLE = {"c": [-0.1, 100], "m": [0.3, 0.8]}
PLACEHOLDERS = [Decimal(number) for number in (-999, -9999, -1, 0, 999, 9999)]
RULES = [
    "simple",
    "ilac-g8-four-outcomes",
    "iso-14253-1",
    "pesticide-residues",
    {"kind": "probability", "minimum": 0.3},
    {"kind": "guarded-rejection", "round_to_decimals": 2},
]
PASSING = ("pass", "conditional-pass")
quick = settings(max_examples=25, suppress_health_check=list(HealthCheck))


def decimals(low, high, places):
    return st.decimals(Decimal(low), Decimal(high), places=places)


def slips_of(figure):
    return [-figure, *PLACEHOLDERS, *(figure.scaleb(power) for power in range(-4, 5) if power)]


@pytest.fixture
def verdict(account, row):
    lims = account("lims")

    def of(fields):
        try:
            [result] = post_results(lims, row(**{"value": None, "method": "ICP"} | fields), dry_run=True).results
        except Refusal:
            return "refused"
        assert result.doubts or not result.held
        return result.verdict

    return of


def slipped(post):
    """Each post that differs from this one by a single slip which lies beyond the bounds."""
    values, recovery = post["values"], post["recovery_percent"]
    for index, value in enumerate(values):
        for slip in slips_of(value):
            changed = [*values[:index], slip, *values[index + 1 :]]
            mean = sum(changed) / len(changed)
            percent = post.get("U_percent", APPROVED_PERCENT)
            is_scattered = max(changed) - min(changed) > 2 * percent / 100 * max(abs(mean), LOQ)
            if slip < -LOQ or is_scattered:
                yield post | {"values": changed}
    for slip in slips_of(recovery):
        if not 20 <= slip <= 200:
            yield post | {"recovery_percent": slip}
    if "U_percent" not in post:
        return
    for slip in slips_of(post["U_percent"]):
        if not APPROVED_PERCENT / 3 <= slip <= 3 * APPROVED_PERCENT:
            yield post | {"U_percent": slip}
    for slip in slips_of(post["k"]):
        if not 1 <= slip <= 4:
            yield post | {"k": slip}
    corrected = 100 * sum(values) / len(values) / recovery
    if post["U_percent"] > 3 * APPROVED_PERCENT / 100 * corrected:
        yield post | {"U_percent": None, "U": post["U_percent"]}  # the percentage, sent as U


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_no_slip_in_a_figure_passes_a_failing_result(specify, budget, verdict, rule):
    specify(rule)
    tried = []

    @quick
    @given(
        level=decimals("0.25", "2", 3),
        scatter=st.lists(decimals("0.97", "1.03", 2), min_size=1, max_size=3),
        recovery=decimals("70", "120", 0),
        own=st.none() | decimals("10", "40", 0),
    )
    def holds(level, scatter, recovery, own):
        post = {"values": [level * factor for factor in scatter], "recovery_percent": recovery}
        if own:
            post |= {"U_percent": own, "k": Decimal(2)}
        assert verdict(post) == "fail"
        for slip in slipped(post):
            tried.append(verdict(slip))
            assert tried[-1] not in PASSING, slip

    holds()
    assert tried.count("inconclusive") > 50  # those that only a doubt kept from passing


@pytest.mark.parametrize("rule", RULES[:4], ids=str)
def test_no_slip_in_an_input_passes_a_failing_result(specify, digest, verdict, rule):
    specify(rule)
    digest(**{symbol: {"plausible": ends} for symbol, ends in PLAUSIBLE.items()})
    tried = []

    @settings(quick, max_examples=10)
    @given(st.fixed_dictionaries({"c": decimals("5", "50", 1), "m": decimals("0.3", "0.8", 3)}))
    def holds(inputs):
        assert verdict({"inputs": inputs}) == "fail"
        for symbol, (low, high) in PLAUSIBLE.items():
            for slip in slips_of(inputs[symbol]):
                if not low <= slip <= high:
                    tried.append(verdict({"inputs": inputs | {symbol: slip}}))
                    assert tried[-1] not in PASSING, (symbol, slip)

    holds()
    assert tried.count("inconclusive") > 50


@pytest.mark.parametrize("rule", RULES, ids=str)
def test_an_ordinary_result_is_never_doubted(account, specify, budget, row, rule):
    specify(rule)
    lims = account("lims")

    @settings(quick, max_examples=60)
    @given(
        level=decimals("-0.008", "2", 4),
        scatter=st.lists(decimals("0.9", "1.1", 2), min_size=1, max_size=4),
        recovery=st.none() | decimals("60", "140", 0),
        own=st.none() | decimals("12", "40", 0),
    )
    def holds(level, scatter, recovery, own):
        values = [level * factor for factor in scatter]
        post = row(value=None, values=values, recovery_percent=recovery, U_percent=own, method="ICP")
        try:
            [result] = post_results(lims, post, dry_run=True).results
        except Refusal as refusal:
            assert "working range" in str(refusal)  # just over the LOQ, a recovery over 100 % leaves it
        else:
            assert result.doubts == []

    holds()
