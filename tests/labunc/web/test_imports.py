import re
from decimal import Decimal
from pathlib import Path

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import path

from labunc import urls
from labunc.calc.refusal import Refusal
from labunc.tables import Column
from labunc.web.imports import import_page
from labunc.web.pages import posted
from tests.support.forms import form_data

pytestmark = pytest.mark.urls(__name__)

saved = []
LAB = Column("lab", "Laboratory", "text", examples=("007",))


class OptionsForm(forms.Form):
    unit = forms.CharField(required=False)
    wide = forms.BooleanField(required=False)


def columns(chosen, grid):
    return LAB, Column("value", "Result", takes="rest" if chosen["wide"] else "one", examples=(1.5,))


def save(reading, form):
    if form.cleaned_data["unit"] == "furlong":
        raise Refusal("unit", "No such unit.")
    for index, row in enumerate(reading.rows):
        if row.values["value"] == 13:
            raise Refusal(f"results.{index}.value", "Unlucky.")
    saved.append([tuple(row.values.values()) for row in reading.rows])
    return "/"


def view(request):
    return import_page(request, columns, save, "Results", form=OptionsForm(posted(request)))


urlpatterns = [path("import/", view), *urls.urlpatterns]


@pytest.fixture
def post(pages):
    saved.clear()
    client = pages("analyst")

    def send(page=None, **fields):
        named = {name.replace("table_", "table-"): value for name, value in fields.items()}
        return client.post("/import/", (form_data(page, "import") if page else {}) | named)

    return send


def test_nothing_is_saved_before_the_preview_is_confirmed(post):
    page = post(
        table_text="Round 7\nLab;Result\n007;1,5\n\nB;2,25\nMean;1,875", action="confirm", table_summary_rows="x"
    )
    assert "passed over as a title" in page.text
    page = post(page, table_summary_rows="skip", action="confirm")
    assert not saved and "Check it once more" in page.text
    assert post(page, action="confirm").status_code == 302
    assert saved == [[("007", Decimal("1.5")), ("B", Decimal("2.25"))]]


def test_a_file_is_carried_to_the_confirmation(post):
    page = post(table_file=SimpleUploadedFile("round.csv", "Lab;Result\nЛаб;1,5\n".encode("utf-16")))
    post(page, action="confirm")
    assert saved == [[("Лаб", Decimal("1.5"))]]


def test_an_ambiguous_number_is_asked_about(post):
    page = post(table_text="Lab\tResult\nA\t1,234")
    assert "could mean" in page.text and 'value="confirm"' not in page.text
    post(page, action="confirm")
    assert not saved
    post(post(page, table_decimal_mark="."), action="confirm")
    assert saved == [[("A", 1234)]]


def test_columns_can_be_reassigned(post):
    page = post(table_text="Lab;Result;Corrected\nA;1;2")
    post(post(page, table_column=["0:lab", "", "2:value"]), action="confirm")
    assert saved == [[("A", 2)]]


def test_choices_do_not_outlive_their_table(post):
    page = post(post(table_text="Lab;Result;Corrected\nA;1;2"), table_column=["0:lab", "", "2:value"])
    post(post(page, table_text="Lab;Result;Blank\nA;1;2"), action="confirm")
    assert saved == [[("A", 1)]]


def test_a_faulty_row_is_shown_wherever_it_is_and_can_be_left_out(post):
    rows = "".join(f"L{n};{'n.d.' if n == 20_000 else n}\n" for n in range(20, 30_000))
    page = post(table_text=f"Lab;Result\n{rows}")
    assert page.status_code == 400 and "Row 19982, column B “Result”" in page.text
    assert page.text.count("<tr>") < 20
    post(post(page, table_leave_out="19982"), action="confirm")
    assert len(saved[0]) == 29_979


def test_a_refusal_comes_back_by_row_and_column_or_by_field(post):
    page = post(post(table_text="Title\n\nResult;Lab\n1;A\n13;B"), action="confirm")
    assert "Row 5, column A “Result”: Unlucky." in page.text and "13;B" in page.text
    assert "No such unit." in post(post(table_text="Lab;Result\nA;1"), unit="furlong", action="confirm").text


def test_columns_and_template_follow_the_form(post):
    post(post(table_text="Lab;Pb;Cd\nA;1;", wide="on"), action="confirm")
    assert saved == [[("A", (1, None))]]
    assert '"Result 2"' in post(action="template", wide="on").text


def test_a_workbook_is_previewed(post):
    content = (Path(__file__).parent.parent / "tables/files/study.xlsx").read_bytes()
    assert "Now reading" in post(table_file=SimpleUploadedFile("study.xlsx", content)).text


@pytest.mark.parametrize("fields", [{"table_text": "A;\0"}, {"table_file": SimpleUploadedFile("x", b"PK\x03\x04")}])
def test_what_cannot_be_opened_says_why(post, fields):
    page = post(**fields)
    assert page.status_code == 400 and 'role="alert"' in page.text


def test_many_like_faults_are_told_once_and_left_out_together(post):
    rows = "".join(f"L{n};{n if n % 2 else f'x{n}'}\n" for n in range(20, 320))
    page = post(table_text=f"Lab;Result\n{rows}")
    assert "142 further rows have a fault like this. Row 18" in page.text
    assert page.text.count("<tr>") < 20
    page = post(page, table_leave_out=re.findall(r'name="table-leave_out" value="([0-9,]+)"', page.text))
    assert "Leave these 150 rows out" in page.text
    post(page, action="confirm")
    assert [value for _lab, value in saved[0]] == list(range(21, 320, 2))
