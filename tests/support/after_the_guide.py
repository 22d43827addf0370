"""What works once the guide's drift study has been added. tests/test_guide.py runs this in a copy of the project."""

import subprocess
from math import sqrt
from pathlib import Path

import pytest
from django.core.management import call_command
from pytest import approx

from budgets.register.models import Method
from budgets.studies.models import Study
from labunc.calc.cases import run_case
from labunc.calculations import all_cases
from tests.support.budgets import drafted
from tests.support.forms import form_data
from tests.support.servers import program

PAGE = "/studies/drift/"


def post(client, url, page, form="calculation", **fields):
    return client.post(url, form_data(page, form) | {name.replace("_", "-"): text for name, text in fields.items()})


@pytest.fixture
def method(db):
    return Method.objects.create(code="M-1", title="Lead in water", unit="mg/L")


def test_the_self_check_has_its_case():
    (case,) = [case for case in all_cases() if case.calculation == "drift"]
    assert [comparison.agrees for comparison in run_case(case)] == [True, True]


def test_the_api_answers(api):
    answer = api("lims").post("/api/v1/calculations/drift/", {"readings": [9, 11]})
    assert answer.json()["u"] == approx(1 / sqrt(3))


def test_no_migration_is_needed(db):
    call_command("makemigrations", "studies", check=True, dry_run=True)


def test_its_page_is_listed_and_takes_a_table(pages):
    client = pages("viewer")
    assert f"{PAGE}?example=1" in client.get("/studies/").text
    page = post(client, PAGE, client.get(PAGE), action="preview", table_text=Path("readings.csv").read_text())
    page = post(client, PAGE, page, action="use")
    assert "Drift adds a standard uncertainty of 0.35." in page.text and 'class="plot"' in page.text


def test_it_is_saved_reported_and_used_in_a_budget(pages, api, account, method):
    client = pages("analyst")
    example = client.get(f"{PAGE}?example&method=M-1")
    url = post(client, PAGE, example, action="save", study_title="Monday", study_unit="mg/L").url
    post(client, url, client.get(url), "exclude", paths="readings.4", reason="Lamp failed")
    study = Study.objects.get()

    pdf = api("viewer").get(f"/api/v1/studies/{study.pk}/report.pdf").content
    text = subprocess.run([program("pdftotext"), "-", "-"], input=pdf, capture_output=True).stdout.decode()
    assert "Drift adds a standard uncertainty of 0.23." in text and "Excluded: Lamp failed" in text

    # Without 50.6 the readings span 0.8 about a mean of 49.85, and are applied in percent of 200.
    assert study.gives_component == "u = 0.46 %"
    only = {"symbol": "c", "value": 200, "unit": "mg/L", "components": [{"kind": "study", "study": study.pk}]}
    budget = drafted(account, {"equations": ["y = c"], "inputs": [only]})
    assert budget.result["u"] == approx(200 * 0.4 / sqrt(3) / 49.85)
