"""What is U at this result?"""

from decimal import Decimal
from math import hypot, sqrt
from statistics import fmean, stdev

import pytest

from budgets.applying.uncertainty import MethodUncertainty, NoUncertainty
from budgets.editor.workflow import BUDGETS
from budgets.models import Budget
from budgets.references.out_of_date import impact_on
from budgets.register.models import Method
from budgets.register.services.methods import add_analytes, save_method
from budgets.studies.models import Study
from budgets.studies.services import save_study
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from tests.support.budgets import approved, drafted, revised, standard
from tests.support.forms import form_data

TOP_DOWN = {
    "precision": [{"rsd_percent": 4}],
    "bias": {"kind": "recovery", "recoveries_percent": [97, 103], "u_spike_percent": 0},
}
WEIGHING = {
    "equations": ["w = m / M"],
    "unit": "mg/kg",
    "inputs": [standard("m", 2, 0.1, "mg"), standard("M", 1, 0, "kg")],
}


@pytest.fixture
def method(account):
    return save_method(account("analyst"), Method(code="M-1", title="Residues", unit="mg/kg", range_high=Decimal(100)))


@pytest.fixture
def apply(account, method):
    return lambda kind, document, **scope: approved(
        account, drafted(account, document, kind=kind, method=method, **scope)
    )


def at(method, value, unit="mg/kg", analyte="lead"):
    return MethodUncertainty(method).at(analyte, Decimal(value), unit)


@pytest.mark.parametrize(
    ("kind", "document", "scope", "expected"),
    [
        ("stated", {"U": 50}, {}, 5),
        ("stated", {"U": 300, "scale": "absolute", "unit": "µg/kg"}, {}, 0.3),
        ("top-down", TOP_DOWN, {}, 1),
        ("collaborative", {"reproducibility_sd": 12, "others": [{"name": "Bias", "u": 5}]}, {}, 2.6),
        ("collaborative", {"R": 2.8, "scale": "absolute", "unit": "mg/kg"}, {}, 2),
        ("level-dependent", {"s0": 0.3, "s1": 0.04, "unit": "mg/kg"}, {}, 1),
        ("level-dependent", {"s0": 300, "s1": 0.04, "unit": "µg/kg", "form": "linear", "k": 3}, {}, 2.1),
        ("model", WEIGHING, {}, 1),
        ("model", WEIGHING, {"scaling": "absolute"}, 0.2),
    ],
)
def test_every_kind_answers_in_any_convertible_unit(method, apply, pages, kind, document, scope, expected):
    budget = apply(kind, document, **scope)
    assert (at(method, 10).U, at(method, 10).budget) == (expected, budget)
    assert expected * 1000 == at(method, 10_000, "µg/kg").U
    assert pages("viewer").get(budget.get_absolute_url()).status_code == 200


@pytest.mark.parametrize(
    ("value", "unit", "path"),
    [(10, "mg/L", "unit"), (10, "mL/L", "unit"), (10, "", "unit"), (101, "mg/kg", "value"), (0.5, "mg/kg", "value")],
)
def test_what_is_not_covered_is_refused(method, apply, value, unit, path):
    apply("stated", {"U": 50}, level_low=Decimal(1))
    with pytest.raises(Refusal) as refused:
        at(method, value, unit)
    assert refused.value.faults[0].path == path


def test_only_what_is_approved_applies(account, method, apply):
    BUDGETS.submit(account("analyst"), drafted(account, {"U": 10}, kind="stated", method=method))
    with pytest.raises(NoUncertainty):
        at(method, 10)
    first = apply("stated", {"U": 50})
    second = revised(account, first, document={"U": 20})
    assert at(method, 10).U == 5
    approved(account, second)
    assert at(method, 10).U == 2


def test_a_tampered_budget_is_not_applied(method, apply):
    budget = apply("stated", {"U": 41})
    budget.snapshot["result"]["curve"]["s1"] = 0.01
    Budget.objects.update(snapshot=budget.snapshot)
    with pytest.raises(Conflict, match="fingerprint"):
        at(method, 10)


def test_ranges_may_touch_but_not_overlap(method, apply):
    apply("stated", {"U": 20}, level_low=Decimal(10))
    apply("stated", {"U": 50}, level_high=Decimal(10))
    assert [at(method, value).U for value in (8, 10, 20)] == [4, 5, 4]
    with pytest.raises(Conflict, match="already approved"):
        apply("stated", {"U": 30}, level_low=Decimal(50))


def test_an_analytes_own_budget_comes_before_a_table_and_that_before_a_general_one(account, method, apply):
    rows = [{"analyte": name, "recoveries_percent": [90, 100, 110]} for name in ("Captan", "Folpet")]
    apply("recoveries", {"u_spike_percent": 0, "analytes": rows})
    add_analytes(account("analyst"), method, ["Lead"])
    apply("stated", {"U": 50})
    apply("stated", {"U": 70}, analyte="folpet")
    found = [at(method, 10, analyte=name).U for name in ("CAPTAN", "Folpet", "Lead")]
    assert found == pytest.approx([0.2 * hypot(10, sqrt(200 / 3)), 7, 5])
    with pytest.raises(Refusal, match="has no analyte"):
        at(method, 10, analyte="Leed")


def test_a_budget_that_could_not_serve_its_method_is_not_submitted(apply):
    with pytest.raises(Refusal, match="does not fit that of the method"):
        apply("stated", {"U": 1, "scale": "absolute", "unit": "mg/L"})
    with pytest.raises(Refusal, match="cannot be scaled"):
        apply("model", {"equations": ["y = x"], "inputs": [standard("x", 0, 1)]})


def test_the_days_inputs_give_value_and_uncertainty(method, apply):
    apply("model", WEIGHING | {"inputs": [row | {"per_sample": True} for row in WEIGHING["inputs"]]})
    known = MethodUncertainty(method)
    found = known.compute("lead", {"m": 3, "M": 0.5}, "µg/kg")
    assert (found.value, found.U) == (6000, 400)
    for inputs, path in [
        ({"m": 3}, "inputs.M"),
        ({"m": 3, "M": 1, "V": 1}, "inputs.V"),
        ({"m": "3", "M": 1}, "inputs.m"),
        ({"m": 3, "M": 0}, "inputs"),
        ({"m": 300, "M": 1}, "value"),
    ]:
        with pytest.raises(Refusal) as refused:
            known.compute("lead", inputs, "mg/kg")
        assert refused.value.faults[0].path == path


def test_a_lims_can_ask(method, apply, api):
    budget = apply("stated", {"U": 50})
    answer = api("lims").get("/api/v1/uncertainty/?method=m-1&value=0.3").json()
    assert answer == {"value": 0.3, "unit": "mg/kg", "U": 0.15, "k": 2, "u": 0.075, "dof": None, "budget": budget.pk}
    assert "No method has the code" in api("lims").get("/api/v1/uncertainty/?method=X&value=1").text


RUNS = {f"Residue {number}": [80 + number % 7, 95.5, 104] for number in range(300)}
TABLES = {
    "rows": ["Analyte;Mon;Tue;Wed", *(";".join([name, *map(str, runs)]) for name, runs in RUNS.items())],
    "columns": [
        ";".join(["Run", *RUNS]),
        *(";".join([str(n + 1), *(str(r[n]) for r in RUNS.values())]) for n in range(3)),
    ],
    "long": ["Compound;Recovery (%)", *(f"{name};{run}" for name, runs in RUNS.items() for run in runs)],
}


@pytest.mark.parametrize("layout", TABLES)
def test_three_hundred_analytes_are_set_up_from_one_table(account, pages, method, layout):
    budget, client = drafted(account, {"u_spike_percent": 1}, kind="recoveries", method=method), pages("analyst")
    url = f"{budget.get_absolute_url()}table/"
    preview = client.post(url, {"layout": layout, "table-text": "\n".join(TABLES[layout]).replace(".", ",")})
    assert "900 recoveries of 300 analytes" in preview.text
    assert client.post(url, form_data(preview, "import") | {"action": "confirm"}).status_code == 302
    typed = form_data(client.get(budget.get_absolute_url()), "editor") | {"u_spike_percent": "2"}
    assert client.post(f"{budget.get_absolute_url()}save/", typed).status_code == 200
    approved(account, Budget.objects.get())
    assert method.analytes.count() == 300
    runs = RUNS["Residue 299"]
    u = hypot(100 * stdev(runs) / fmean(runs), sqrt(fmean((run - 100) ** 2 for run in runs)), 2)
    assert pytest.approx(u / 50) == at(method, 1, analyte="Residue 299").U


def test_the_rows_of_a_top_down_budget_come_from_a_table(account, pages):
    budget, client = drafted(account, TOP_DOWN, kind="top-down"), pages("analyst")
    url, table = f"{budget.get_absolute_url()}table/", "Bias;Standard uncertainty\n3;0\n-3;0"
    preview = client.post(url, {"layout": "materials", "table-text": table})
    client.post(url, form_data(preview, "import") | {"action": "confirm", "table-way": "replace"})
    budget.refresh_from_db()
    assert (budget.document["bias"]["kind"], budget.result["U_percent"]) == ("crms", 10)


def test_a_saved_study_can_be_the_budget_and_flags_it_when_it_changes(account, pages, method):
    study = save_study(account("analyst"), Study(title="QC", method=method, calculation="top-down", input=TOP_DOWN))
    client = pages("analyst")
    url = client.post(f"/budgets/from-study/{study.pk}/").url
    client.post(f"{url}save/", form_data(client.get(url), "editor") | {"budget_title": "From QC"})
    budget = approved(account, Budget.objects.get(title="From QC"))
    study.input = TOP_DOWN | {"k": 3}
    save_study(account("analyst"), study, reason="The client asks for k = 3")
    assert (at(method, 10).U, impact_on(budget).result["U_percent"]) == (1, 15)


@pytest.mark.parametrize(("form", "at_ten", "u_at_forty"), [("linear", 2, 5), ("quadrature", sqrt(2), sqrt(17))])
def test_a_level_dependent_component_follows_the_days_value(account, method, apply, form, at_ten, u_at_forty):
    figures = {"levels": [0, 10], "u": [1, at_ten], "form": form}
    study = Study(title="Levels", method=method, unit="mg/kg", calculation="level-dependence", input=figures)
    use = {"kind": "study", "study": save_study(account("analyst"), study).pk}
    document = {"equations": ["y = c"], "inputs": [{"symbol": "c", "value": 10, "unit": "mg/kg", "components": [use]}]}
    first = apply("model", document)
    assert first.result["u"] == pytest.approx(at_ten)
    assert MethodUncertainty(method).compute("lead", {"c": 40}, "mg/kg").u == pytest.approx(u_at_forty)
    inputs = [{"symbol": "a", "budget": first.pk}, {"symbol": "b", "budget": drafted(account, document).pk}]
    difference = drafted(account, {"equations": ["d = a - b"], "inputs": inputs})
    assert difference.result["u"] == pytest.approx(at_ten * sqrt(2))


def test_days_inputs_for_which_the_model_does_not_hold_are_refused(method, apply):
    line = {"x": [1, 2, 3, 4], "y": [1, 2.01, 2.99, 4], "readings": [2]}
    inputs = [{"symbol": "c", "unit": "mg/kg", "calibration": line}, standard("R", 1, 0.05)]
    apply("model", {"equations": ["y = c / R"], "inputs": inputs})
    method.loq = Decimal("0.5")
    known = MethodUncertainty(method)
    assert known.compute("lead", {"c": [3]}, "mg/kg").value == pytest.approx(3, abs=0.01)
    assert known.compute("lead", {"c": [0.2]}, "mg/kg").value < method.loq
    for days, cause in [({"c": [9]}, "outside the standards"), ({"R": 0.08}, "bends noticeably")]:
        with pytest.raises(Refusal, match=cause):
            known.compute("lead", days, "mg/kg")


@pytest.mark.parametrize("unit", ["°C", "pH"])
def test_u_is_not_scaled_along_a_scale_without_a_true_zero(account, unit):
    method = save_method(account("analyst"), Method(code="M-2", title="Reading", unit=unit))
    document = {"equations": ["y = x"], "inputs": [standard("x", 10, 0.1, unit)]}
    with pytest.raises(Refusal, match="Let U stay the same"):
        approved(account, drafted(account, document, method=method))
    approved(account, drafted(account, document, method=method, scaling="absolute"))
    assert at(method, 2, unit).U == 0.2
