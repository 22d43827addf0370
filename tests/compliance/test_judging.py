"""What a posted result is given: its uncertainty, its verdict and its statement."""

from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from budgets.register.models import Analyte, Method
from budgets.register.services import set_analytes
from tests.support.problems import faults


def test_the_uncertainty_comes_from_the_approved_budget(specify, budget, judged):
    specify("ilac-g8-four-outcomes")
    answer = judged(value=0.09, method="icp", analyte="LEAD")
    assert (answer["U"], answer["k"], answer["verdict"], answer["budget"]) == (0.018, 2, "conditional-pass", budget.pk)
    assert answer["limit"]["acceptance"] == [None, pytest.approx(0.1 / 1.2)]
    assert answer["statement"].startswith(
        "Conditionally conforms. Result: (0.090 ± 0.018) mg/kg, k = 2. "
        "Specification: at most 0.10 mg/kg (SPEC, version 1). Decision rule: ILAC-G8 four outcomes"
    )


def test_a_relative_uncertainty_keeps_a_tie(specify, method, approve, judged):
    approve(method, {"U": 50})
    specify("pesticide-residues", upper="0.07")
    assert [judged(value=value, method="ICP")["verdict"] for value in (0.14, 0.1400001)] == ["pass", "fail"]


def test_an_uncertainty_of_ones_own_comes_first(specify, budget, judged, post, row):
    specify("ilac-g8-binary")
    answer = judged(value=0.09, U=0.01, k=3, method="ICP")
    assert (answer["U"], answer["k"], answer["verdict"], answer["budget"]) == (0.01, 3, "pass", None)
    assert "working range" in faults(post(row(value=6, U=1, method="ICP")))["value"]
    assert "k = 2" in faults(post(row(k=3, method="ICP")))["k"]


def test_a_missing_uncertainty_is_an_error_only_where_the_rule_needs_one(specify, method, judged, post, row):
    specify("simple")
    specify("pesticide-residues", code="MRL")
    answer = judged(method="ICP")
    assert (answer["verdict"], answer["U"], answer["warnings"][0]["code"]) == ("pass", None, "no-uncertainty")
    assert "no approved uncertainty" in faults(post(row(method="ICP", specification="MRL")))["U"]
    assert "No method is named" in faults(post(row(specification="MRL")))["U"]


def test_without_a_specification_there_is_no_verdict(budget, judged):
    answer = judged(specification=None, method="ICP")
    assert (answer["verdict"], answer["statement"]) == (None, "Result: (0.050 ± 0.010) mg/kg, k = 2.")


def test_decimals_stay_as_they_were_written(specify, api):
    specify()
    body = '{"reference":"R","sample":"S","analyte":"Lead","value":0.0500,"unit":"mg/kg","specification":"SPEC"}'
    answer = api("lims").post("/api/v1/results/", body, content_type="application/json").json()["results"][0]
    assert answer["value"] == 0.05 and "Result: 0.0500 mg/kg. Specification: at most 0.10 mg/kg" in answer["statement"]


@pytest.mark.parametrize(
    ("limit", "unit", "tie", "beyond"),
    [
        ({"upper": "0.07"}, "µg/kg", {"value": 70}, {"value": "70.00000000000000000001"}),
        ({"upper": "20", "unit": "min"}, "h", {"values": [0.25, 0.25, 0.5]}, {"value": 0.33333333333333337}),
        ({"upper": "25", "unit": "°C"}, "K", {"value": 298.15}, {"value": 298.16}),
        ({"lower": "273.15", "unit": "K"}, "°C", {"values": [-1, 1]}, {"value": -0.01}),
        ({"upper": "10", "unit": "mg/Nm³"}, "µg/Nm3", {"value": 10000}, {"value": 10001}),
        ({"upper": "0.5", "unit": "mg KOH/g"}, "g KOH/kg", {"value": 0.5}, {"value": 0.51}),
        ({"upper": "3.5", "unit": "pg TEQ/g"}, "ng TEQ/kg", {"value": 3.5}, {"value": 3.6}),
        ({"lower": "95", "unit": "% LC"}, "% LC", {"value": 95}, {"value": 94.9}),
        ({"lower": "11.2", "unit": "°Brix"}, "°Bx", {"value": 11.2}, {"value": 11.1}),
    ],
)
def test_units_convert_exactly(specify, judged, limit, unit, tie, beyond):
    specify(**limit)
    specify(code="STRICT", strict=True, **limit)
    assert judged(unit=unit, **{"value": None} | tie)["verdict"] == "pass"
    assert judged(unit=unit, specification="STRICT", **{"value": None} | tie)["verdict"] == "fail"
    assert judged(unit=unit, **beyond)["verdict"] == "fail"


@pytest.mark.parametrize("unit", ["mg/L", "mL/L", "% v/v", "", "furlong"])
def test_a_unit_that_does_not_convert_is_refused(specify, post, row, unit):
    specify()
    assert list(faults(post(row(unit=unit)))) == ["unit"]


@pytest.mark.parametrize(("of_limit", "unit"), [("mg/Nm³", "mg/m³"), ("ng TEQ/kg", "ng/kg"), ("% LC", "% m/m")])
def test_a_result_on_another_basis_than_its_limit_is_refused(specify, post, row, of_limit, unit):
    specify(upper="10", unit=of_limit)
    assert list(faults(post(row(unit=unit)))) == ["unit"]


def test_rounding_is_in_the_unit_of_the_limit(specify, judged):
    specify({"kind": "simple", "round_to_decimals": 2})
    answer = judged(value=104, unit="µg/kg")
    assert (answer["value"], answer["verdict"]) == (104, "pass")
    assert "Result: 104 µg/kg, judged as 0.10 mg/kg." in answer["statement"]


def test_recovery_is_recorded_and_stated(specify, budget, judged):
    specify("eu-contaminants")
    answer = judged(value=None, values=["0.10", 0.11], recovery_percent=70, method="ICP")
    assert (answer["value"], answer["raw_value"], answer["U"], answer["verdict"]) == (0.15, 0.105, 0.03, "fail")
    assert "the mean of 2, corrected for a recovery of 70 %" in answer["statement"]


@pytest.mark.parametrize(
    ("value", "below", "reported"),
    [
        (-0.001, "LOD", "<0.003 mg/kg (below the LOD)"),
        ("n.d.", "LOD", "<0.003 mg/kg (below the LOD)"),
        (0.003, "LOQ", "<0.010 mg/kg (below the LOQ)"),
        ("< LOQ", "LOQ", "<0.010 mg/kg (below the LOQ)"),
        ("<0.05", None, "<0.05 mg/kg"),
    ],
)
def test_a_value_below_the_lod_or_loq_is_reported_as_such(specify, budget, judged, value, below, reported):
    specify("ilac-g8-binary")
    answer = judged(value=value, method="ICP")
    assert (answer["below"], answer["reported"], answer["verdict"]) == (below, reported, "pass")
    assert answer["value"] is answer["U"] is None
    assert isinstance(value, str) or answer["raw_value"] == value


def test_a_bound_decides_only_where_all_its_values_would(specify, budget, judged):
    specify(upper="0.005")
    specify("pesticide-residues", code="MRL")
    assert judged(value=0.004, method="ICP")["verdict"] == "inconclusive"
    above = judged(value=">200", method="ICP", specification="MRL")
    assert above["verdict"] == "fail" and ">200 mg/kg, judged as >5 mg/kg" in above["statement"]


def test_an_analyte_has_its_own_loq(specify, method, judged, post, row):
    specify()
    Analyte.objects.create(method=method, name="Lead", loq=Decimal("0.06"))
    assert judged(method="ICP")["below"] == "LOQ"
    assert "has no analyte" in faults(post(row(method="ICP", analyte="Tin", specification=None)))["analyte"]


def test_a_reference_and_a_sample_may_be_sent_as_numbers(judged):
    answer = judged(reference=1001, sample=17, specification=None)
    assert (answer["reference"], answer["sample"]) == ("1001", "17")


def test_a_corrected_loq_applies_to_the_very_next_post(account, judged):
    method = Method.objects.create(code="Q", title="Lead", unit="mg/kg")
    for loq, below in [("0.5", True), ("0.05", False)]:
        set_analytes(account("analyst"), method, [{"name": "Lead", "loq": Decimal(loq)}])
        answer = judged(reference=loq, method="Q", value=0.1, unit="mg/kg", specification=None)
        assert ("below the LOQ" in answer["statement"]) == below


def test_the_days_inputs_give_value_and_uncertainty(approve, cadmium, judged, post, row, pages):
    budget = approve(Method.objects.create(code="CD", title="Cadmium", unit="mg/L"), cadmium, "model")
    usual = {"value": None, "specification": None, "method": "CD", "unit": "g/L"}
    answer = judged(inputs={"m": 100.28}, **usual)
    assert (answer["value"], answer["U"]) == pytest.approx((1.0027, budget.result["U"] / 1000), rel=1e-5)
    halved = judged(inputs={"m": 100.28}, recovery_percent=50, **usual)
    assert (halved["value"], halved["U"]) == pytest.approx((2 * answer["value"], 2 * answer["U"]))
    assert list(faults(post(row(inputs={"mass": 1}, **usual)))) == ["inputs.mass"]
    assert "m = 100.28" in pages("viewer").get(f"/results/{answer['id']}/").text


def test_the_days_responses_are_read_from_the_line_and_may_be_below_the_loq(approve, judged, pages):
    line = {"x": [0, 1, 2, 3], "y": [0.01, 0.99, 1.99, 3.01], "readings": [1]}
    model = {"equations": ["c = x"], "unit": "mg/L", "inputs": [{"symbol": "x", "unit": "mg/L", "calibration": line}]}
    approve(Method.objects.create(code="AA", title="AAS", unit="mg/L", loq="0.1", range_low="0.1"), model, "model")
    usual = {"value": None, "specification": None, "method": "AA", "unit": "mg/L"}
    answer = judged(inputs={"x": [1.9, 2.1]}, **usual)
    assert answer["value"] == pytest.approx(2)
    assert 'value="1.9; 2.1"' in pages("analyst").get(f"/results/{answer['id']}/amend/").text
    assert "<0.1 mg/L (below the LOQ)" in judged(inputs={"x": [0.05]}, **usual)["statement"]


RANK = ["pass", "conditional-pass", "inconclusive", "conditional-fail", "fail"]


@pytest.mark.parametrize("rule", ["simple", "iso-14253-1", "ilac-g8-four-outcomes", "pesticide-residues"])
def test_a_posted_verdict_never_improves_outward_and_agrees_with_its_acceptance_limits(
    specify, budget, post, row, rule
):
    specify(rule, upper="0.12")

    @settings(max_examples=15, suppress_health_check=list(HealthCheck))
    @given(st.lists(st.integers(10, 300), max_size=30), st.sampled_from([{}, {"U": 20}, {"U_percent": 25}]))
    def holds(values, own):
        values = sorted({*values, 96, 100, 120, 140, 150, 160})
        batch = [row(reference=f"R{value}", value=value, unit="µg/kg", method="ICP", **own) for value in values]
        answers = post(batch, "?dry_run=true").json()["results"]
        # A U of 20 µg/kg is over three times the approved one below 34 µg/kg, where a pass is therefore held.
        assert [answer["held"] for answer in answers] == ["U" in own and value < 34 for value in values]
        answers = [answer | {"verdict": "pass"} if answer["held"] else answer for answer in answers]
        ranks = [RANK.index(answer["verdict"]) for answer in answers]
        assert ranks == sorted(ranks)
        for value, answer in zip(values, answers, strict=True):
            assert (answer["verdict"] == "pass") == (value / 1000 <= answer["limit"]["acceptance"][1])

    holds()
