"""Mending and acknowledging a warning about the number, and the ranges asked for on submitting."""

import html
import re

import pytest

from budgets.editor.workflow import BUDGETS
from budgets.examples import examples
from budgets.models import Budget
from budgets.register.models import Method
from budgets.register.services.methods import save_method
from budgets.reports import budget_pdf, budget_workbook
from labunc.audit import trail
from labunc.calc.cases import compare
from labunc.calculations import all_cases
from tests.support.budgets import drafted, standard
from tests.support.forms import form_data
from tests.support.reports import Book, pdf_text

OXYGEN = {"equations": ["y = 21 - O"], "unit": "%", "inputs": [standard("O", 14, 0.2, "%")]}
WEIGHING = {
    "equations": ["w = m / M"],
    "unit": "mg/kg dw",
    "inputs": [standard("m", 2, 0.1, "µg"), standard("M", 0.5, 0.001, "g") | {"per_sample": True}],
}
CASES = [case for case in all_cases() if case.calculation == "budget" and not case.refused]
ACKNOWLEDGED = "Acknowledged by analyst on submitting."


@pytest.fixture
def method(account):
    return save_method(account("analyst"), Method(code="M-1", title="Lead", unit="mg/kg dw"))


def submit(client, budget, **answers):
    data = {"step": "submit", "seen": budget.version, "comment": "As validated"}
    if answers:
        data |= answers | {"answered": "yes"}
    response = client.post(f"{budget.get_absolute_url()}review/", data)
    budget.refresh_from_db()
    return response


def ticks(response):
    return dict.fromkeys(re.findall(r'name="(warning_\w+)"', response.text), "on")


def save(client, budget, changes):
    data = form_data(client.get(budget.get_absolute_url()), "editor")
    response = client.post(f"{budget.get_absolute_url()}save/", data | changes)
    budget.refresh_from_db()
    return response


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_each_worked_case_gives_its_answer_through_the_editor(pages, account, case):
    draft = drafted(account, case.input)
    response = save(pages("analyst"), draft, {})
    assert all(comparison.agrees for comparison in compare(case.expect, draft.result, case.tolerance))
    assert all(warning["message"] in html.unescape(response.text) for warning in draft.result["warnings"])


def test_only_the_editor_offers_the_mend(pages, account):
    draft = drafted(account, OXYGEN)
    button = '<button type="button" data-mend="equations.0" value="y = 21[%] - O">Write 21[%]</button>'
    assert button in save(pages("analyst"), draft, {}).text
    assert "data-mend" not in pages("viewer").get(draft.get_absolute_url()).text


def test_a_warning_is_acknowledged_before_submitting_and_the_reviewer_sees_that(pages, api, account):
    client, budget = pages("analyst"), drafted(account, OXYGEN)
    asked = submit(client, budget)
    assert budget.is_draft
    assert "As validated" in asked.text
    assert "Tick this if the number is right" in submit(client, budget, warning_other="on").text
    assert budget.is_draft

    submit(client, budget, **ticks(asked))
    assert (budget.status, budget.submit_comment, budget.is_intact) == ("submitted", "As validated", True)
    assert ACKNOWLEDGED in pages("qa").get(budget.get_absolute_url()).text
    assert ACKNOWLEDGED in pdf_text(budget_pdf(budget))
    assert any(ACKNOWLEDGED in str(cell) for cell in Book(budget_workbook(budget)).values.values())
    (warning,) = api("qa").get(f"/api/v1/budgets/{budget.pk}/").json()["acknowledged_warnings"]
    assert warning["code"] == "bare-number"
    assert trail.history(budget).get(action="acknowledged a warning").reason == warning["message"]


def test_an_acknowledgement_does_not_outlive_its_submission(account):
    submitted = BUDGETS.submit(account("analyst"), drafted(account, OXYGEN), acknowledge=["bare-number"])
    assert BUDGETS.withdraw(account("analyst"), submitted).acknowledged_warnings == []


def test_a_tick_does_not_cover_a_draft_that_has_changed_since(pages, account):
    client, budget = pages("analyst"), drafted(account, OXYGEN)
    seen, asked = budget.version, submit(client, budget)
    save(pages("qa"), budget, {"inputs.0.value": "15"})
    assert submit(client, budget, seen=seen, **ticks(asked)).status_code == 400
    assert budget.is_draft


@pytest.mark.parametrize(
    ("body", "words"), [({}, "Not acknowledged on submitting."), ({"acknowledge": ["bare-number"]}, ACKNOWLEDGED)]
)
def test_the_api_submits_with_or_without_acknowledging(pages, api, account, body, words):
    budget = drafted(account, OXYGEN)
    answer = api("analyst").post(f"/api/v1/budgets/{budget.pk}/submit/", body, content_type="application/json").json()
    assert answer["status"] == "submitted"
    assert ("acknowledged_warnings" in answer["snapshot"]) == bool(body)
    assert words in pages("qa").get(budget.get_absolute_url()).text


def test_a_doubt_in_an_unapproved_parent_is_asked_about_in_its_child(pages, account):
    parent = drafted(account, OXYGEN)
    child = drafted(account, {"equations": ["z = 2 * y"], "inputs": [{"symbol": "y", "budget": parent.pk}]})
    assert "counts as 2100 %" in submit(pages("analyst"), child).text


@pytest.mark.parametrize("name", examples())
def test_an_ordinary_budget_is_submitted_in_one_click(pages, name):
    pages("analyst").post(f"/budgets/examples/{name}/")
    budget = Budget.objects.get()
    submit(pages("analyst"), budget)
    assert budget.status == "submitted"


def test_a_model_for_a_method_is_asked_for_its_plausible_ranges(pages, account, method):
    client, budget = pages("analyst"), drafted(account, WEIGHING, method=method)
    asked = submit(client, budget)
    assert "Lowest M" in asked.text
    assert "Lowest m" not in asked.text
    for low, high, words in [
        ("", "0.8", "required"),
        ("0.8", "0.3", "must end above its start"),
        ("300", "800", "which is 0.5 g"),
        ("0.3", "0.8 g", "not a number"),
    ]:
        refused = submit(client, budget, low_1=low, high_1=high)
        assert words in refused.text
        assert f'value="{high}"' in refused.text
        assert (budget.is_draft, budget.document) == (True, WEIGHING)

    submit(client, budget, low_1="0,3", high_1="1")
    assert budget.snapshot["document"]["inputs"][1]["plausible"] == [0.3, 1]
    assert "0.3 to 1 g" in pages("qa").get(budget.get_absolute_url()).text
    assert "0.3 to 1 g" in pdf_text(budget_pdf(budget))


def test_a_model_without_a_method_is_not_asked_for_ranges(pages, account):
    budget = drafted(account, WEIGHING)
    submit(pages("analyst"), budget)
    assert budget.status == "submitted"
