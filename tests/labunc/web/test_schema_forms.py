import pytest
from django.http import HttpResponse, QueryDict
from django.utils.http import urlencode

from labunc.calculations import CALCULATIONS, all_cases
from labunc.web.schema_forms import SchemaForm, hidden_fields, read_form
from tests.support.forms import form_data

# The largest input of each calculation that has an answer.
CASES = {case.calculation: case for case in sorted(all_cases(), key=lambda c: len(str(c.input))) if not case.refused}


@pytest.mark.parametrize("name", sorted(CASES))
def test_any_input_passes_through_its_form_unchanged(name):
    calculation, values = CALCULATIONS[name], CASES[name].input
    page = HttpResponse(f'<form id="f">{SchemaForm(name, values).root.render()}</form>')
    posted = QueryDict(urlencode(form_data(page, "f"), doseq=True))
    imported = {field: values[field] for field in hidden_fields(calculation.given) & values.keys()}  # kept by the page
    assert calculation.read(read_form(calculation.given, posted) | imported) == calculation.read(values)


def test_changing_a_rows_kind_keeps_what_the_kinds_share(pages):
    row = "inputs.a.components.b"
    data = {f"{row}.kind": "triangular", f"{row}.half_width": "0,1", f"{row}.name": "Flask", f"{row}.u": "7"}
    html = pages("analyst").post(f"/forms/budget-model/?redraw={row}", data).text
    fields = form_data(HttpResponse(f'<form id="f">{html}</form>'), "f")
    assert (fields[f"{row}.half_width"], fields[f"{row}.name"]) == (["0.1"], ["Flask"])
    assert f"{row}.u" not in fields


@pytest.mark.parametrize("address", ["nothing/?add=x", "budget-model/?add=unit", "budget-model/?redraw="])
def test_a_part_that_no_form_has_is_not_found(pages, address):
    assert pages("analyst").post(f"/forms/{address}").status_code == 404
