from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from hypothesis import given
from hypothesis import strategies as st

from budgets.editor.services import create_budget
from budgets.models import Budget
from budgets.register import services
from budgets.register.models import Method
from labunc.audit import trail
from labunc.calc.refusal import Refusal
from labunc.records.names import name_key
from tests.support.budgets import drafted
from tests.support.forms import form_data
from tests.support.imports import ImportPage
from tests.support.problems import paths


@pytest.fixture
def method(analyst):
    record = Method(code="M-1", title="Metals", unit="mg/kg", lod="0.003", loq="0.010")
    return services.save_method(analyst, record, [{"name": "Cd"}, {"name": "Pb", "loq": Decimal("0.05")}])


@given(st.text("aAßµμ²  \tЖж-", max_size=12))
def test_a_key_ignores_case_and_spacing(name):
    assert name_key(f" {name.upper()} ") == name_key(name) == name_key(name_key(name))


def test_an_analyte_has_the_methods_limits_unless_it_has_its_own(method):
    cadmium, lead = method.analytes.all()
    assert method.limits(cadmium) == method.limits(None) == (None, None, Decimal("0.003"), Decimal("0.010"))
    assert method.limits(lead)[2:] == (Decimal("0.003"), Decimal("0.05"))


def test_many_analytes_are_added_at_once_and_known_ones_skipped(
    analyst, account, method, django_assert_max_num_queries
):
    with django_assert_max_num_queries(12):
        added = services.add_analytes(analyst, method, ["CD", "", *(f"Residue {n}" for n in range(300)), "residue  7"])
    assert (len(added), method.analytes.count()) == (300, 302)
    assert method.version == Method.objects.get().version
    assert trail.history(method).first().action == "changed its analytes"
    with pytest.raises(PermissionDenied):
        services.add_analytes(account("viewer"), method, ["Hg"])


def test_the_unit_and_the_analytes_names_are_fixed_once_a_budget_hangs_on_it(analyst, method, cadmium):
    method.unit = "mg/L"
    services.save_method(analyst, method)
    create_budget(analyst, Budget(title="Cd", method=method, document=cadmium))
    method.unit = "µg/L"
    with pytest.raises(Refusal, match="unit: This cannot be changed"):
        services.save_method(analyst, method)
    analyte = method.analytes.first()
    analyte.name = "Cadmium"
    with pytest.raises(Refusal, match="know it by this name"):
        services.save_analyte(analyst, analyte)


def test_the_api_takes_and_gives_analytes(api):
    client = api("analyst")
    body = {"code": "M-2", "title": "Metals", "unit": "mg/L", "analytes": ["Cd", {"name": "Pb", "loq": 0.05}]}
    created = client.post("/api/v1/methods/", body)
    assert [(a["name"], a["loq"]) for a in created.json()["analytes"]] == [("Cd", None), ("Pb", 0.05)]
    change = {"analytes": [{"name": "pb", "lod": 0.01}, "Hg"]}
    changed = client.patch(created["Location"], change, headers={"If-Match": created["ETag"]})
    assert [(a["name"], a["lod"], a["loq"]) for a in changed.json()["analytes"]][1:] == [
        ("Hg", None, None),
        ("Pb", 0.01, 0.05),
    ]
    assert client.patch(created["Location"], change, headers={"If-Match": created["ETag"]}).status_code == 412
    assert client.get("/api/v1/methods/?code=m-2").json()["count"] == 1


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"code": "m-1"}, "code"),
        ({"unit": "grams per bucket"}, "unit"),
        ({"lod": 2, "loq": 1}, "loq"),
        ({"lod": -1}, "lod"),
        ({"lod": "1e999"}, "lod"),
        ({"range_low": 2, "range_high": 2}, "range_high"),
        ({"analytes": "Cd"}, "analytes"),
        ({"analytes": ["x" * 201]}, "analytes.0.name"),
        ({"analytes": ["Cd", {"name": "cd", "lod": 1}]}, "analytes.1.name"),
        ({"lod": 1, "analytes": ["Cd", {"name": "Pb", "loq": 0.5}]}, "analytes.1.loq"),
    ],
)
def test_a_bad_method_is_refused_by_field_and_nothing_is_saved(api, method, fields, path):
    assert paths(api("analyst").post("/api/v1/methods/", {"code": "M-2", "title": "Other"} | fields)) == [path]
    assert Method.objects.count() == 1


def test_a_methods_limit_cannot_contradict_an_analytes(api, method):
    response = api("analyst").patch(f"/api/v1/methods/{method.pk}/", {"lod": 0.1, "loq": 0.3})
    assert "“Pb”: The LOQ cannot be below the LOD" in response.json()["detail"]
    assert Method.objects.get().lod == Decimal("0.003")


def test_analytes_are_typed_one_a_line_and_corrected(pages):
    client = pages("analyst")
    client.post("/methods/new/", {"code": "M-3", "title": "<b>Anions", "loq": "0,10", "analytes": "Nitrate\n\nNitrite"})
    method = Method.objects.get()
    client.post(f"/methods/analytes/{method.analytes.first().pk}/edit/", {"name": "Nitrate-N", "loq": "0.25"})
    page = client.get(method.get_absolute_url()).text
    assert all(text in page for text in ("&lt;b&gt;Anions", "Nitrate-N", "0.25", "(0.10)"))
    assert client.get("/methods/?q=nitr").context["page"].paginator.count == 1


def test_a_table_of_analytes_is_converted_to_the_methods_unit(pages, method):
    client, url = pages("analyst"), f"/methods/{method.pk}/analytes/import/"
    preview = client.post(url, {"table-text": "Compound;LOD (µg/kg);LOQ (µg/kg)\nHg;1,5;5\npb;20;"})
    assert "New analytes: 1." in preview.text
    assert method.analytes.count() == 2
    client.post(url, form_data(preview, "import") | {"action": "confirm", "table-way": "add"})
    limits = {analyte.name: (analyte.lod, analyte.loq) for analyte in method.analytes.all()}
    assert limits["Hg"] == (Decimal("0.0015"), Decimal("0.005"))
    assert limits["Pb"] == (Decimal("0.02"), Decimal("0.05"))
    assert "does not fit" in client.post(url, {"table-text": "Analyte;LOQ (mL)\nHg;5"}).text


def limits_of(method):
    return {analyte.name: (analyte.lod, analyte.loq) for analyte in method.analytes.all()}


@pytest.mark.parametrize(
    ("way", "limits"), [("add", {"Cd": (None, None), "Pb": (1, 4)}), ("replace", {"Pb": (None, 4)})]
)
def test_a_table_adds_to_the_analytes_or_replaces_them(account, pages, way, limits):
    rows = [{"name": "Pb", "lod": Decimal(1), "loq": Decimal(3)}, {"name": "Cd"}]
    method = services.save_method(account("analyst"), Method(code="M", title="Metals", unit="mg/kg"), rows)
    page = ImportPage(pages("analyst"), f"/methods/{method.pk}/analytes/import/").paste("Analyte;LOQ\npb;4")
    assert page.losses("add") == [("Pb", "LOQ: 3 mg/kg", "LOQ: 4 mg/kg")]
    assert page.losses("replace") == [
        ("Cd", "", ""),
        ("Pb", "LOD: 1 mg/kg · LOQ: 3 mg/kg", "LOD: none · LOQ: 4 mg/kg"),
    ]
    assert not page.confirm().is_saved
    assert page.confirm(way).is_saved
    assert limits_of(method) == limits


def test_the_api_replaces_analytes_only_while_nothing_relies_on_them(account, api):
    client = api("analyst")
    made = client.post("/api/v1/methods/", {"code": "M", "title": "Metals", "analytes": ["Pb", "Cd", "Hg"]}).json()
    url, method = f"/api/v1/methods/{made['id']}/", Method.objects.get(code="M")
    assert client.patch(url, {"replace_analytes": True}).status_code == 400
    assert client.patch(url, {"analytes": ["Pb", "Cd"], "replace_analytes": True}).status_code == 200
    assert trail.history(method).filter(changes__0__field="analytes removed").exists()
    drafted(account, {"U": 5}, kind="stated", method=method)
    assert "may rely on" in client.patch(url, {"analytes": ["Pb"], "replace_analytes": True}).text
    assert list(limits_of(method)) == ["Cd", "Pb"]
