"""Posted results whose verdict or doubt turns on one figure."""

from decimal import Decimal

import pytest

from budgets.editor.workflow import BUDGETS
from budgets.register.models import Method
from tests.support.budgets import approved, drafted
from tests.support.results import codes


@pytest.mark.parametrize(("value", "verdict"), [(90, "pass"), (90.1, "fail")])
def test_a_u_in_the_unit_of_the_result_is_converted_with_it(specify, judged, value, verdict):
    specify("ilac-g8-binary")  # at most 0.10 mg/kg
    assert judged(value=value, U=10, unit="µg/kg")["verdict"] == verdict


@pytest.mark.parametrize(("value", "doubts"), [(-0.1, []), (-0.101, ["below-zero"])])
def test_a_small_figure_can_be_too_far_below_zero(specify, judged, value, doubts):
    specify()
    assert codes(judged(value=value)["doubts"]) == doubts


def test_a_method_whose_range_starts_below_zero_expects_negative_results(specify, judged):
    specify()
    Method.objects.create(code="M", title="Lead", unit="mg/kg", range_low=Decimal("-0.5"))
    assert judged(value=-0.4, method="M", U=0.01)["doubts"] == []


@pytest.mark.parametrize(("low_range_U", "verdict"), [(20, "pass"), (150, "inconclusive")])
def test_a_bound_where_two_ranges_meet_is_judged_with_the_u_of_the_range_below(
    specify, method, account, judged, low_range_U, verdict
):
    specify("ilac-g8-binary")  # at most 0.10 mg/kg, less U
    for percent, scope in ((low_range_U, {"level_high": Decimal("0.05")}), (10, {"level_low": Decimal("0.05")})):
        approved(account, drafted(account, {"U": percent}, kind="stated", method=method, **scope))
    assert judged(value="<0.05", method="ICP")["verdict"] == verdict


def test_a_budget_does_not_stand_in_for_a_retired_neighbour(specify, method, account, judged):
    specify()
    low, _high = (
        approved(account, drafted(account, {"U": 20}, kind="stated", method=method, **{end: Decimal("0.05")}))
        for end in ("level_high", "level_low")
    )
    BUDGETS.retire(account("qa"), low)
    assert judged(value=0.05, method="ICP")["warnings"] == []


@pytest.mark.parametrize(("negative_range_U", "verdict"), [(1, "pass"), (60, "inconclusive")])
def test_a_bound_is_also_judged_with_the_u_of_a_range_that_ends_at_zero(
    specify, account, judged, negative_range_U, verdict
):
    specify("ilac-g8-binary", unit="mV", upper=50)
    method = Method.objects.create(code="M", title="Potential", unit="mV")
    for expanded, end in ((negative_range_U, "level_high"), (1, "level_low")):
        stated = {"U": expanded, "scale": "absolute", "unit": "mV"}
        approved(account, drafted(account, stated, kind="stated", method=method, **{end: Decimal(0)}))
    assert judged(value="<5", unit="mV", method="M")["verdict"] == verdict


@pytest.mark.parametrize(
    ("sent", "words"),
    [({"U_percent": 0.5}, "0.5 %, differs from the approved 20 %"), ({"U": 0.0001}, "approved 0.01 mg/kg")],
)
def test_a_doubt_gives_the_approved_u_in_the_form_that_was_sent(specify, method, account, judged, sent, words):
    specify()
    approved(account, drafted(account, {"U": 20}, kind="stated", method=method))
    [doubt] = judged(value=0.05, method="ICP", **sent)["doubts"]
    assert words in doubt["message"]
