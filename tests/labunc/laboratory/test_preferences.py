import io
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader
from pytest_django.asserts import assertContains

from budgets.models import Budget
from labunc.audit import trail
from labunc.calc.decimals import denoised
from labunc.calc.rounding import Rounding, statement
from labunc.laboratory.models import Laboratory
from labunc.web.templatetags.figures import worded
from tests.support.budgets import drafted
from tests.support.forms import form_data

CONTINENTAL = {"decimal_separator": ",", "date_format": "%d.%m.%Y", "time_zone": "Asia/Tokyo"}


@pytest.fixture
def choose(api):
    def patch(**settings):
        assert api("admin").patch("/api/v1/laboratory/", settings).status_code == 200

    return patch


@pytest.mark.parametrize(
    ("expanded", "rounding", "expected"),
    [
        (0.121, Rounding(2, up=True), "(12.35 ± 0.13)"),
        (0.1 + 0.02, Rounding(2, up=True), "(12.35 ± 0.12)"),
        (0.14, Rounding(1), "(12.3 ± 0.1)"),
        (0.091, Rounding(1, up=True), "(12.3 ± 0.1)"),
        (0.991, Rounding(2, up=True), "(12.3 ± 1.0)"),
        (11, Rounding(1, up=True), "(10 ± 20)"),
    ],
)
def test_the_value_follows_the_place_of_the_rounded_uncertainty(expanded, rounding, expected):
    assert statement(12.345, expanded, rounding=rounding) == expected


@given(st.floats(1e-30, 1e30), st.sampled_from([1, 2]))
def test_rounding_up_never_understates(expanded, digits):
    rounded = Rounding(digits, up=True).of(expanded)
    assert denoised(expanded) <= rounded < 2 * denoised(expanded)
    assert len(rounded.as_tuple().digits) == digits


def test_pages_and_reports_follow_and_the_api_does_not(account, api, pages, choose, cadmium):
    budget = drafted(account, cadmium)
    Budget.objects.update(updated_at=datetime(2026, 3, 31, 20, 30, tzinfo=UTC))
    choose(**CONTINENTAL)
    listed = pages("viewer").get("/budgets/").text
    assert "(1002,7 ± 1,7) mg/L" in listed
    assert "01.04.2026 05:30" in listed
    choose(digits_of_U=1)
    report = api("viewer").get(f"/api/v1/budgets/{budget.pk}/report.pdf").content
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(report)).pages)
    assert "(1003 ± 2) mg/L" in text
    assert "0,835" in text
    assert api("viewer").get(f"/api/v1/budgets/{budget.pk}/").json()["result"]["statement"] == "(1002.7 ± 1.7) mg/L"


@pytest.mark.parametrize("value", [1.234, 100.28, 1234.567, 1.5e-9])
def test_a_draft_passes_through_the_editor_unchanged_with_commas(account, pages, choose, cadmium, value):
    cadmium["inputs"][0]["value"] = value
    cadmium["inputs"][1] = {"symbol": "P", "readings": [1.001, 1.002]}
    budget, client = drafted(account, cadmium), pages("analyst")
    choose(**CONTINENTAL)
    typed = form_data(client.get(budget.get_absolute_url()), "editor")
    client.post(f"{budget.get_absolute_url()}save/", typed | {"budget_title": "Saved"})
    assert Budget.objects.get(title="Saved").document == cadmium


def test_a_sentence_changes_only_in_its_figures():
    Laboratory(decimal_separator=",").activate()
    sentence = "By “v 1.5” and ASME B89.7.3.1 (7.8.6, S-1.2): -0.5 to 12.25 %, <0.01, in 1,000,000 trials, k = 2.5."
    assert worded(worded("1.234 and 0.015")) == "1,234 and 0,015"
    assert worded(sentence) == (
        "By “v 1.5” and ASME B89.7.3.1 (7.8.6, S-1.2): -0,5 to 12,25 %, <0,01, in 1\u202f000\u202f000 trials, k = 2,5."
    )


def test_a_result_is_issued_with_the_rounding_of_its_day(api, choose):
    result = {"reference": "R1", "sample": "S", "analyte": "Lead", "value": 1.234, "U": 0.11, "unit": "mg/kg"}
    choose(digits_of_U=1, rounding_of_U="up")
    [issued] = api("lims").post("/api/v1/results/", result).json()["results"]
    assert (issued["U"], "(1.2 ± 0.2) mg/kg" in issued["statement"]) == (0.11, True)
    choose(digits_of_U=2)
    assert api("lims").post("/api/v1/results/", result).json()["results"] == [issued]


def test_only_an_administrator_chooses_and_only_what_is_offered(api):
    assert api("qa").patch("/api/v1/laboratory/", {"name": "Mine"}).status_code == 403
    assert api("admin").patch("/api/v1/laboratory/", {"time_zone": "Mars/Olympus"}).status_code == 400


def test_a_warning_gets_its_decimal_commas_once(choose, pages):
    choose(**CONTINENTAL)
    assert "near 0,015 and 0,043" in pages("viewer").get("/proficiency/scores/?example=1").text


def test_the_audit_trail_follows_on_the_page_and_keeps_its_points_in_the_export(choose, account, pages):
    choose(**CONTINENTAL)
    trail.record(account("qa"), "weighed", account("qa"), [trail.Change("mass", 1.234, "0.10")])
    assertContains(pages("viewer").get("/audit/?q=weighed"), "<td>1,234</td><td>0,10</td>", html=True)
    assert '"mass","1.234","0.10"' in b"".join(pages("viewer").get("/audit/export.csv?q=weighed")).decode()
