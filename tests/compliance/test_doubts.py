"""Each doubt at its bound, and the ordinary results beside it that must not be held."""

from decimal import Decimal

import pytest

from budgets.register.models import Method
from budgets.register.services import save_method
from compliance.calc.quantities import is_never_negative
from compliance.specifications.services import create_specification
from tests.support.budgets import standard
from tests.support.problems import faults
from tests.support.results import codes, only


@pytest.fixture
def doubts(judged):
    return lambda **fields: codes(judged(**fields)["doubts"])


def test_a_held_result_says_why_and_any_other_verdict_stands(specify, budget, judged):
    specify("ilac-g8-four-outcomes")
    held = judged(value=-999, method="ICP")
    assert (held["verdict"], held["held"], codes(held["doubts"])) == ("inconclusive", True, ["below-zero"])
    assert held["statement"].startswith("Inconclusive.")
    assert "Held until QA confirms it. -999 mg/kg is further below zero than the LOQ, 0.01 mg/kg" in held["statement"]
    conditional = judged(value=0.009 * 1.05, recovery_percent=10, U_percent=20)
    assert (conditional["verdict"], conditional["held"]) == ("inconclusive", True)
    failed = judged(value=0.05, recovery_percent=10, method="ICP")
    assert (failed["verdict"], failed["held"], codes(failed["doubts"])) == ("fail", False, ["recovery"])
    unjudged = judged(value=-999, method="ICP", specification=None)
    assert (unjudged["verdict"], codes(unjudged["doubts"])) == (None, ["below-zero"])


@pytest.mark.parametrize(
    ("limits", "furthest"),
    [
        ({"lod": "0.003", "loq": "0.02"}, "-20"),
        ({"lod": "0.003"}, "-9"),
        ({}, "-100"),
        ({"doubt_below_zero": "2"}, "-2000"),
    ],
)
def test_below_zero_is_bounded_by_the_loq_the_lod_or_the_limit(specify, doubts, limits, furthest):
    specify()
    Method.objects.create(code="M", title="Lead", unit="mg/kg", **{name: Decimal(x) for name, x in limits.items()})
    assert doubts(value=furthest, unit="µg/kg", method="M") == []
    assert doubts(value=f"{furthest}.01", unit="µg/kg", method="M") == ["below-zero"]


@pytest.mark.parametrize(
    ("limit", "value"),
    [
        ({"unit": "°C", "upper": 4}, -18),
        ({"unit": "mV", "upper": 50}, -200),
        ({"unit": "", "upper": 0.5}, -1.2),
        ({"unit": "°", "upper": 5}, -40),
        ({"unit": "‰", "upper": -23.5}, -27),
        ({"unit": "%", "lower": -10, "upper": 2}, -8),
    ],
)
def test_a_quantity_that_can_be_negative_is_not_doubted(specify, judged, limit, value):
    specify(**limit)
    answer = judged(value=value, unit=limit["unit"])
    assert (answer["verdict"], answer["doubts"]) == ("pass", [])


def test_a_placeholder_is_no_temperature(specify, doubts):
    specify(unit="°C", upper=4)
    assert doubts(value=-999, unit="°C") == ["below-zero"]


def test_which_quantities_are_never_negative():
    amounts = ["mg/kg", "%", "ppb", "µmol/L", "mM", "% m/v", "CFU/g", "Bq/kg", "mg/Nm3", "mg/kg dw", "µg/dm2", "mg"]
    amounts += ["mL", "µS/cm", "min", "Bq", "mg/h", "NTU"]
    others = ["", "°C", "K", "pH", "mV", "°", "Pa", "mm", "N", "dB", "dB(A)", "log10 CFU/g", "J/g"]
    assert [unit for unit in amounts + others if is_never_negative(unit)] == amounts


def test_whatever_has_an_loq_starts_at_zero(specify, doubts):
    specify(unit="", upper="0.2")
    Method.objects.create(code="UV", title="Absorbance", loq=Decimal("0.01"))
    assert [doubts(value=value, unit="", method="UV") for value in (-0.005, -999)] == [[], ["below-zero"]]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["0.08", "0.12"], []),  # the range is exactly 2 U
        (["0.079", "0.121"], ["replicates"]),
        (["0.02", "0.09"], []),  # far apart, but each passes
        (["0.15", "<LOQ"], ["replicates"]),
        (["0.15", "0.01", "0.02"], ["replicates"]),
    ],
)
def test_replicates_are_doubted_where_they_disagree_and_one_would_not_pass(specify, budget, doubts, values, expected):
    specify()
    assert doubts(value=None, values=values, method="ICP") == expected


def test_replicates_are_compared_after_the_recovery_and_without_any_u(specify, doubts):
    specify()
    assert doubts(value=None, values=[0.04, 0.055], recovery_percent=50, U=0.01) == ["replicates"]
    assert doubts(value=None, values=[0.15, 0]) == ["replicates"]
    assert doubts(value=None, values=[0.09, 0.105]) == []


@pytest.mark.parametrize(("recovery", "is_doubted"), [(19.9, True), (20, False), (200, False), (200.1, True)])
@pytest.mark.parametrize("is_applied", [True, False])
def test_recovery(specify, doubts, recovery, is_doubted, is_applied):
    specify()
    assert doubts(value=0.01, recovery_percent=recovery, recovery_applied=is_applied) == ["recovery"] * is_doubted


@pytest.mark.parametrize(
    ("own", "is_doubted"),
    [
        ({"U": 0}, True),
        ({"U_percent": 0}, True),
        ({"U_percent": 60}, False),
        ({"U_percent": 60.1}, True),
        ({"U": 0.03}, False),
        ({"U": 0.0301}, True),
        ({"U_percent": 6.67}, False),
        ({"U_percent": 6.66}, True),
        ({"U_percent": 20, "k": 1}, False),
        ({"U_percent": 20, "k": 4}, False),
        ({"U_percent": 20, "k": 0.95}, True),
        ({"U_percent": 20, "k": 4.3}, True),
        ({"U_percent": 20, "k": 4.3, "dof": 2}, False),
        ({"U_percent": 20, "k": 12.7, "dof": 1}, False),
        ({"U_percent": 20, "k": 95, "dof": 1}, True),
        ({"U_percent": 20, "k": 4.3, "dof": 30}, True),
        ({"value": 0.001, "U": 0.0002}, False),  # below the LOD: 20 % of the observation
        ({"value": 0.001, "U": 0.002}, False),  # or of the LOQ
    ],
)
def test_the_senders_uncertainty(specify, budget, doubts, own, is_doubted):
    specify()
    assert doubts(method="ICP", **own) == ["own-uncertainty"] * is_doubted


def test_a_u_larger_than_the_result_is_doubted_only_where_it_decides(specify, doubts):
    specify({"kind": "guarded-rejection"})
    assert doubts(value=0.02, U=0.05) == doubts(value=0.2, U=0.19) == []
    assert doubts(value=0.2, U=0.2) == doubts(value=2, U_percent=120) == ["own-uncertainty"]


def test_a_rules_own_default_is_never_too_large(specify, method, approve, doubts):
    approve(method, {"U": 10})
    specify("pesticide-residues")
    specify({"kind": "guarded-rejection"}, code="OTHER")
    assert doubts(method="ICP", U_percent=50) == doubts(method="ICP", value=0.0185, U=0.0093) == []
    assert doubts(method="ICP", U_percent=70) == ["own-uncertainty"]
    assert doubts(method="ICP", U_percent=50, specification="OTHER") == ["own-uncertainty"]


@pytest.mark.parametrize(
    ("inputs", "is_doubted"),
    [
        ({"c": 0.0001, "m": 0.5}, False),
        ({"c": 1, "m": 49.9}, False),
        ({"c": 1, "m": 50}, True),
        ({"c": 0.01, "m": 0.0051}, False),
        ({"c": 0.01, "m": 0.005}, True),
        ({"c": -1, "m": -0.5}, True),
    ],
)
def test_a_mass_without_a_plausible_range(specify, digest, doubts, inputs, is_doubted):
    specify()
    digest()
    assert doubts(value=None, method="ICP", inputs=inputs) == ["input"] * is_doubted


def test_a_plausible_range_comes_before_the_default(specify, digest, judged):
    specify()
    digest(c={"plausible": [-0.1, 50]}, m={"plausible": [0.3, 80]})
    usual = {"value": None, "method": "ICP"}
    assert judged(inputs={"c": 1, "m": 60}, **usual)["doubts"] == []
    [doubt] = judged(inputs={"c": 1, "m": 0.29}, **usual)["doubts"]
    assert doubt["message"] == "The input m, 0.29 g, is outside its plausible range, 0.3 to 80 g."


def test_each_reading_and_the_amount_from_a_line_are_checked(specify, method, approve, doubts):
    specify()
    line = {"x": [0, 1, 2, 3], "y": [0.1, 9.9, 19.9, 30.1], "readings": [10]}
    inputs = [
        {"symbol": "a", "unit": "µg", "calibration": line, "plausible": [-0.1, 2]},
        {"symbol": "m", "unit": "g", "readings": [49.9, 50.1]},
        standard("b", 0, 0.001, "µg"),
    ]
    approve(method, {"equations": ["w = (a - b)/m"], "unit": "mg/kg", "inputs": inputs}, "model")
    usual = {"value": None, "method": "ICP"}
    assert doubts(inputs={"a": [15], "m": [50, 50.2], "b": -0.01}, **usual) == []
    assert doubts(inputs={"a": [25]}, **usual) == doubts(inputs={"m": [4999, 5001]}, **usual) == ["input"]


def test_a_method_sets_its_own_bounds(api, specify, digest, method, doubts):
    specify()
    digest()
    own = {"doubt_recovery_low": 70, "doubt_recovery_high": 120, "doubt_own_U": 10, "doubt_input": 5}
    url = f"/api/v1/methods/{method.pk}/"
    assert api("qa").patch(url, own | {"doubt_replicates": 30}).json()["doubt_input"] == 5
    assert doubts(method="ICP", recovery_percent=69) == doubts(method="ICP", recovery_percent=121) == ["recovery"]
    assert doubts(method="ICP", U_percent=50) == doubts(method="ICP", value=None, values=[0.15, 0.02]) == []
    assert doubts(method="ICP", value=None, inputs={"c": 1, "m": 2.5}) == ["input"]
    fractions = {"doubt_recovery_low": 0.7, "doubt_recovery_high": 1.2}
    for slip in (fractions, {"doubt_recovery_high": 60}, {"doubt_own_U": 1}, {"doubt_below_zero": -1}):
        assert list(faults(api("qa").patch(url, slip))) == [list(slip)[-1]]


def test_a_bare_percent_does_not_join_unlike_fractions(specify, doubts):
    specify(unit="% v/v", upper=40)
    for code, unit in {"MASS": "% m/m", "VOLUME": "% v/v", "BARE": "%"}.items():
        Method.objects.create(code=code, title="Ethanol", unit=unit)
    assert [doubts(value=35, unit="%", method=code) for code in ("MASS", "VOLUME", "BARE")] == [["unit"], [], []]


def test_an_angle_for_a_percentage_is_stored_also_under_a_method(specify, approve, judged):
    specify("ilac-g8-binary", unit="% v/v", lower="37.5")
    approve(Method.objects.create(code="ALC", title="Ethanol", unit="% v/v"), {"U": 1})
    answer = judged(value=30, unit="°", method="ALC")
    assert (answer["held"], answer["U"]) == (True, pytest.approx(0.3))
    assert "compared as 52.36 % v/v" in answer["doubts"][0]["message"]


@pytest.mark.parametrize(
    ("of_limit", "posted", "is_doubted"),
    [
        ("CO", "Co", True),
        ("Co", "CO", True),
        ("HF (total)", "Hf (total)", True),
        ("Pb", "PB", False),
        ("Cu", "CU", False),
        ("Co-trimoxazole", "CO-TRIMOXAZOLE", False),
    ],
)
def test_letter_case_is_doubted_only_between_substances(specify, doubts, of_limit, posted, is_doubted):
    specify(analyte=of_limit, upper=1)
    assert doubts(analyte=posted) == ["analyte"] * is_doubted


def test_a_specification_holds_namesakes_but_no_name_twice(account, api, post, row):
    limits = [{"analyte": name, "unit": "mg/kg", "upper": 1} for name in ("Co", "CO")]
    written = {"code": "SPEC", "name": "Gas", "rule": "simple", "limits": limits}
    create_specification(account("qa"), written)
    assert "has limits for “Co” and “CO”" in faults(post(row(analyte="co")))["analyte"]
    for twin in ("Co", "co"):
        twice = written | {"code": "TWICE", "limits": [*limits, limits[0] | {"analyte": twin}]}
        assert list(faults(api("qa").post("/api/v1/specifications/", twice))) == ["limits.2.analyte"]


def test_a_bound_beyond_the_limit_is_not_passed_by_rounding_or_a_guard_band(specify, doubts):
    specify({"kind": "simple", "round_to_decimals": 2})
    specify({"kind": "guarded-rejection"}, code="LEAST", lower=10)
    assert [doubts(value=bound) for bound in ("<0.10", "<0.104")] == [[], ["bound-above-limit"]]
    assert doubts(value=">9", U=2, specification="LEAST") == ["bound-above-limit"]


def test_a_method_changes_its_bounds_for_the_very_next_post(account, specify, method, doubts):
    specify()
    assert doubts(method="ICP", recovery_percent=60) == []
    method.doubt_recovery_low = Decimal(70)
    save_method(account("qa"), method)
    assert doubts(method="ICP", recovery_percent=60) == ["recovery"]


def test_without_a_u_replicates_must_agree_within_the_tolerance(specify, doubts):
    specify(unit="%", lower=95, upper=105)
    assert [doubts(value=None, values=pair, unit="%") for pair in ([94, 99], [80, 120])] == [[], ["replicates"]]


@pytest.mark.parametrize("rule", ["simple", "pesticide-residues"])
def test_a_slip_in_a_reading_does_not_pass_by_the_u_that_it_inflates(specify, digest, judged, rule):
    specify(rule)
    digest(c={"value": None, "readings": [1, 1.02, 0.98]})

    def answer(readings):
        return judged(value=None, method="ICP", inputs={"c": readings, "m": 0.5})

    assert answer([3, 3.01])["verdict"] == "fail"
    assert [answer(readings)["doubts"] for readings in ([1.8, 1.9], [0.3, 1.5])] == [[], []]
    for slip in ([3, 30], [3, 0.3], [3, 0]):
        assert answer(slip)["verdict"] != "pass" and codes(answer(slip)["doubts"]) == ["replicates"]


def test_a_doubt_outlasts_wider_bounds_and_the_loss_of_its_method(api, specify, budget, method, judged, act):
    specify()
    recovery, own = judged(value=0.5, recovery_percent=950, method="ICP"), judged(U_percent=0.2, method="ICP")
    api("analyst").patch(f"/api/v1/methods/{method.pk}/", {"doubt_recovery_high": 10_000})
    assert only(act("amend", recovery, "lims", value=0.51))["held"]
    without_method = only(act("amend", own, "lims", method=None))
    assert (without_method["held"], only(act("amend", without_method, "lims", U_percent=20))["held"]) == (True, False)


def test_a_unit_in_capitals_is_not_taken_for_mega_without_a_doubt(specify, doubts):
    specify(unit="mIU/L", lower=10)
    assert [doubts(value=2, unit=unit) for unit in ("MIU/L", "IU/L")] == [["unit"], []]


def test_a_logarithm_is_not_corrected_for_recovery_without_a_doubt(specify, doubts):
    specify(unit="log10 CFU/g", upper=3)
    assert doubts(value=3.2, unit="log10 CFU/g", recovery_percent=110) == ["recovery"]
