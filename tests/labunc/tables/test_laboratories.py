"""Files as laboratories keep them. Each must give its figures, or ask: by the command, and through the pages."""

import html
import json
import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import path

from labunc import urls
from labunc.calc.cases import compare
from labunc.calculations import CALCULATIONS
from labunc.cli import main
from labunc.web.calculation_pages import Attempt, CalculationPage, Example
from labunc.web.schema_forms import read_form
from tests.support.forms import form_data

pytestmark = pytest.mark.urls(__name__)

FOLDER = Path(__file__).parent / "laboratories"
CASES = {case["id"]: case for case in json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))}
# What a person chooses on the page in place of a case's flags.
CHOICES = {
    "footer-with-limits.csv": {"table-summary_rows": "skip"},
    "replicates-with-no-header.csv": {"table-column": ["1:value"], "table-columns_right": "on"},
    "section-row.csv": {"table-column": ["2:value"], "table-columns_right": "on"},
}


def view(request, name):
    case = CASES[name]
    return Attempt(request, CalculationPage(case["calculation"], "", Example({}, "")), case.get("input")).response()


urlpatterns = [path("page/<name>/", view), *urls.urlpatterns]


def check_answer(case, answer):
    assert "expect" in case, "It was answered, where it had to ask."
    assert [one for one in compare(case["expect"], answer, 1e-6) if not one.agrees] == []


@pytest.mark.parametrize("name", CASES)
def test_by_the_command(name, tmp_path, capsys):
    case, given = CASES[name], tmp_path / "input.json"
    given.write_text(json.dumps(case.get("input", {})))
    code = main(
        ["calc", case["calculation"], str(given), "--json", "--table", str(FOLDER / name), *case.get("flags", ())]
    )
    printed = capsys.readouterr()
    if code:
        assert "or_asks" in case and re.search(case["or_asks"], printed.err), printed.err
    else:
        check_answer(case, json.loads(printed.out))


@pytest.mark.parametrize("name", CASES)
def test_through_the_page(name, pages):
    case, client, url = CASES[name], pages("viewer"), f"/page/{name}/"

    def post(page, fields):
        return client.post(url, form_data(page, "calculation") | fields)

    page = post(client.get(url), {"table-file": SimpleUploadedFile(name, (FOLDER / name).read_bytes())})
    if "flags" in case:
        page = post(page, CHOICES[name])
    if 'value="use"' not in page.text:
        reading = page.context["preview"].reading
        doubts = [*(question.message for question in reading.questions), *(fault.message for fault in reading.faults)]
        shown = [doubt for doubt in doubts if doubt in html.unescape(page.text)]
        assert "or_asks" in case and re.search(case["or_asks"], " ".join(shown))
        return
    used = post(page, {"action": "use"})
    assert 'id="conclusion"' in used.text
    calculation = CALCULATIONS[case["calculation"]]
    posted = post(used, {"action": "calculate"}).wsgi_request.POST
    check_answer(case, calculation(read_form(calculation.given, posted)).model_dump(mode="json"))
