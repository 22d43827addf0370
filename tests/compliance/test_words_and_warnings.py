"""A LIMS's own words for bounds and analytes, the default U, and what an answer warns of."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from budgets.editor.services import create_budget
from budgets.editor.workflow import BUDGETS
from budgets.models import Budget
from budgets.register.models import Method
from budgets.register.services import save_method, set_analytes
from compliance.specifications.services import revise_specification
from tests.support.budgets import approved, standard
from tests.support.problems import faults
from tests.support.results import codes, only


@pytest.fixture
def stated(account, method):
    def create(percent, **scope):
        budget = Budget(title=f"{percent} %", kind="stated", method=method, document={"U": percent}, **scope)
        return approved(account, create_budget(account("analyst"), budget, complete=True))

    return create


@pytest.mark.parametrize(
    ("word", "reported"),
    [
        ("BDL", "<0.003 mg/kg (below the LOD)"),
        ("Not Detected", "<0.003 mg/kg (below the LOD)"),
        ("blq", "<0.010 mg/kg (below the LOQ)"),
        ("< RL", "<0.010 mg/kg (below the LOQ)"),
        ("<= 0.05", "≤0.05 mg/kg"),
    ],
)
def test_words_for_bounds_are_read_and_retried(specify, method, post, row, word, reported):
    specify()
    body = row(value=word, method="ICP", unit="mg/kg")
    assert (only(post(body))["reported"], post(body).status_code) == (reported, 200)


def test_not_detected_is_below_the_loq_of_a_method_without_an_lod(specify, judged):
    specify()
    Method.objects.create(code="M", title="Lead", unit="mg/kg", loq=Decimal("0.01"))
    assert judged(value="ND", method="M")["reported"] == "<0.01 mg/kg (below the LOQ)"


def test_a_bound_that_includes_its_figure_does_not_pass_a_strict_limit(specify, judged):
    specify(upper="0.10", strict=True)
    specify(code="LEAST", lower=5, strict=True)
    assert [judged(value=bound)["verdict"] for bound in ("<0.10", "≤0.10", "≤0.09")] == ["pass", "inconclusive", "pass"]
    assert [judged(value=bound, specification="LEAST")["verdict"] for bound in (">5", "≥5")] == ["pass", "inconclusive"]


def test_a_bound_that_decides_nothing_says_why(specify, budget, judged):
    specify("ilac-g8-binary", upper="0.010")
    answer = judged(value="<LOQ", method="ICP")
    assert (answer["verdict"], codes(answer["warnings"])) == ("inconclusive", ["bound-undecided"])


@pytest.mark.parametrize(("bound", "verdict"), [(">50", "fail"), (">10.1", "fail"), (">9.9", "inconclusive")])
def test_a_bound_far_above_the_range_fails_a_limit_above_it(specify, budget, judged, bound, verdict):
    specify("ilac-g8-four-outcomes", upper=8)  # with U = 20 %, a result fails above 10
    assert judged(value=bound, method="ICP")["verdict"] == verdict


def test_a_bound_is_judged_in_every_range_that_it_allows(specify, stated, judged):
    stated(50, level_high=Decimal("0.08"))
    stated(10, level_low=Decimal("0.08"))
    specify("ilac-g8-binary")
    specify("ilac-g8-binary", code="WIDE", upper="0.13")
    assert judged(value="<0.09", method="ICP")["verdict"] == "inconclusive"
    assert judged(value="<90", unit="µg/kg", method="ICP", specification="WIDE")["verdict"] == "pass"


def test_an_alias_leads_to_the_limit_and_to_the_methods_own_figures(account, api, specify, method, stated, post, row):
    specify()
    set_analytes(account("qa"), method, [{"name": "Lead", "loq": Decimal("0.02")}])
    stated(30, analyte="Lead")
    body, alias = row(analyte="pb208", method="ICP"), {"name": "PB208", "analyte": "Lead"}
    assert "has no limit" in faults(post(body))["analyte"]
    assert api("analyst").post("/api/v1/aliases/", alias).status_code == 403
    pk = api("qa").post("/api/v1/aliases/", alias).json()["id"]
    answer = only(post(body))
    assert (answer["analyte"], answer["U"], answer["verdict"]) == ("pb208", 0.015, "pass")
    assert only(post(body | {"reference": "R2", "value": 0.015, "specification": None}))["below"] == "LOQ"
    lims = api("lims")
    assert [len(lims.get("/api/v1/results/", {"analyte": name}).json()["results"]) for name in ("Lead", "PB208")] == [
        2,
        2,
    ]
    assert lims.get("/api/v1/results/conclusion/", {"sample": "S1"}).json()["missing"] == []
    assert "such an alias already" in faults(api("qa").post("/api/v1/aliases/", alias | {"analyte": "Tin"}))["name"]
    api("qa").post(f"/api/v1/aliases/{pk}/retire/", {})
    assert "has no limit" in faults(post(body | {"reference": "R3"}))["analyte"]
    assert api("qa").post("/api/v1/aliases/", alias).status_code == 201
    assert api("qa").post(f"/api/v1/aliases/{pk}/restore/", {}).status_code == 400


def test_an_alias_never_overrides_an_exact_name_and_can_settle_a_doubt(api, specify, judged):
    specify(analyte="Co", upper="0.01")
    specify(code="GAS", analyte="CO", upper=50)
    api("qa").post("/api/v1/aliases/", {"name": "CO", "analyte": "Co"})
    assert judged(analyte="CO", specification="GAS")["limit"]["upper"] == 50
    assert judged(analyte="CO", value=0.005)["doubts"] == []


@pytest.mark.parametrize(
    ("approved_percent", "own", "expanded", "warnings"),
    [
        (37, {}, 0.09, []),
        (50, {}, 0.09, []),
        (37, {"U": 0.04}, 0.09, []),
        (55, {}, 0.099, ["default-U-not-applied"]),
        (37, {"U_percent": 30, "k": 1}, 0.054, ["default-U-not-applied"]),
    ],
)
def test_the_default_u_applies_where_the_laboratorys_is_no_larger(
    account, specify, stated, judged, post, row, approved_percent, own, expanded, warnings
):
    stated(approved_percent)
    revise_specification(account("qa"), specify("pesticide-residues"), {"default_U_percent": 50})
    answer = judged(value=0.18, method="ICP", **own)
    assert (answer["U"], codes(answer["warnings"])) == (expanded, warnings)
    assert ("with the specification's default U" in answer["statement"]) == (not warnings)
    assert "applies only where the laboratory's own is no larger" in faults(post(row()))["U"]


def test_a_lims_reads_the_specification_whose_default_lasts_until_it_is_removed(api, specify):
    url = f"/api/v1/specifications/{specify('pesticide-residues').pk}/"
    assert "in percent" in faults(api("qa").patch(url, {"default_U_percent": 0.5}))["default_U_percent"]
    for changes, default in [
        ({"default_U_percent": 50}, 50),
        ({"name": "Pears"}, 50),
        ({"default_U_percent": None}, None),
    ]:
        api("qa").patch(url, changes)
        assert api("lims").get(url).json()["default_U_percent"] == default
    assert api("lims").get(url).json()["version"] == 4


def test_a_recovery_can_be_recorded_without_being_applied(specify, post, row):
    specify()
    answer = only(post(row(value=0.09, recovery_percent=80, recovery_applied=False)))
    assert (answer["value"], answer["recovery_percent"], answer["recovery_applied"]) == (0.09, 80, False)
    assert "Conforms. Result: 0.09 mg/kg, not corrected for a recovery of 80 %." in answer["statement"]
    corrected = row(reference="R2", value=0.09, recovery_percent=80)
    assert (only(post(corrected))["verdict"], post(corrected | {"recovery_applied": True}).status_code) == ("fail", 200)


def test_a_method_can_report_the_observation_which_is_still_judged_as_a_bound(
    account, specify, budget, method, judged, pages
):
    specify()
    specify(code="LOW", upper="0.005")
    method.reports_observations = True
    save_method(account("qa"), method)
    answer = judged(value=-0.0012, method="ICP")
    assert (answer["value"], answer["U"], answer["qualifier"], answer["below"]) == (-0.0012, 0.002, None, "LOD")
    assert "Conforms. Result: (-0.0012 ± 0.0020) mg/kg (below the LOD), k = 2, judged as <0.010" in answer["statement"]
    assert pages("viewer").get(f"/results/{answer['id']}/").status_code == 200
    assert judged(value=0.004, method="ICP", specification="LOW")["verdict"] == "inconclusive"
    assert judged(value="ND", method="ICP")["reported"] == "<0.003 mg/kg (below the LOD)"


def test_an_empty_code_is_not_passed_over_in_silence(specify, judged):
    specify()
    assert codes(judged(method="", specification="")["warnings"]) == ["no-method", "no-specification"]
    assert judged(specification=None)["warnings"] == []


@pytest.mark.parametrize(("days", "is_doubtful"), [(0.5, False), (2, True), (-700, False), (-3650, True)])
def test_a_date_in_the_future_or_long_ago(specify, judged, days, is_doubtful):
    specify()
    answer = judged(measured_at=(timezone.now() + timedelta(days)).isoformat())
    assert (answer["verdict"], codes(answer["warnings"])) == ("pass", ["doubtful-date"] * is_doubtful)


def test_inputs_that_were_not_sent_are_named_unless_the_model_says_that_they_stay(specify, digest, judged, account):
    specify()
    marked = digest()
    assert judged(value=None, method="ICP", inputs={"c": 1, "m": 0.5})["warnings"] == []
    BUDGETS.retire(account("qa"), marked)
    digest(c={"per_sample": False}, m={"per_sample": False})
    [warning] = judged(value=None, method="ICP", inputs={"m": 0.5})["warnings"]
    assert (warning["code"], warning["message"].partition(": ")[2]) == (
        "approved-values-used",
        "c = 1 µg/L; V = 25 mL.",
    )


def test_falling_back_from_a_retired_budget_is_said_until_the_general_one_is_approved_anew(account, stated, judged):
    general, own = stated(20), stated(40, analyte="Lead")
    BUDGETS.retire(account("qa"), own, "In doubt")
    usual = {"method": "ICP", "specification": None}
    assert codes(judged(**usual)["warnings"]) == ["general-budget-used"]
    assert judged(analyte="Tin", **usual)["warnings"] == []
    approved(account, BUDGETS.revise(account("analyst"), general))
    assert judged(**usual)["warnings"] == []


def test_an_answer_and_a_conclusion_warn_when_the_budget_is_out_of_date(account, api, approve, method, judged):
    stock = {"equations": ["s = x"], "unit": "mg/kg", "inputs": [standard("x", 1, 0.01, "mg/kg")]}
    parent = approve(None, stock, "model")
    approve(
        method, {"equations": ["w = s"], "unit": "mg/kg", "inputs": [{"symbol": "s", "budget": parent.pk}]}, "model"
    )
    assert judged(method="ICP", specification=None)["warnings"] == []
    BUDGETS.retire(account("qa"), parent, "Used up")
    conclusion = api("lims").get("/api/v1/results/conclusion/", {"sample": "S1"}).json()
    [warning] = judged(method="ICP", specification=None)["warnings"]
    assert (warning["code"], conclusion["warnings"]) == ("budget-out-of-date", [warning])
