import csv
import io

import pytest
from pypdf import PdfReader

from compliance.models import Result
from compliance.specifications.pages import PAGES
from tests.support.forms import form_data

TYPED = {"sample": "S1", "analyte": "Lead", "value": "0,08; 0,10", "unit": "mg/kg", "specification": "SPEC"}


@pytest.fixture(autouse=True)
def specification(specify, budget):
    return specify("iso-14253-1")


def test_a_result_is_checked_entered_and_amended(pages):
    analyst = pages("analyst")
    assert "needs the uncertainty" in analyst.post("/results/new/", TYPED).text
    checked = analyst.post("/results/new/", TYPED | {"method": "ICP", "measured_at": "2026-04-23T14:05", "check": ""})
    assert "Inconclusive" in checked.text and not Result.objects.exists()
    page = analyst.post("/results/new/", form_data(checked, "result"), follow=True)
    for expected in ("(0.090 ± 0.018) mg/kg", "86.7 %", "at most 0.0833333 mg/kg", "Conditionally conforms", "S1/Lead"):
        assert expected in page.text
    assert "Amend that result" in analyst.post("/results/new/", TYPED | {"U": "0.01"}).text

    url = f"/results/{Result.objects.get().pk}/"
    opened = form_data(analyst.get(f"{url}amend/"), "result")
    assert "Nothing would change" in analyst.post(f"{url}amend/", opened | {"reason": "None"}).text
    page = analyst.post(f"{url}amend/", opened | {"value": "< 0,02", "reason": "Wrong vial"}, follow=True)
    assert "Conforms. Result: &lt;0.02 mg/kg" in page.text and "Wrong vial" in page.text
    assert "no longer stands" in analyst.get(url).text
    assert [
        pages("viewer").get(path).status_code for path in ("/results/new/", "/results/upload/", f"{url}amend/")
    ] == [403] * 3


def upload(client, table):
    preview = client.post("/results/upload/", {"table-text": table, "method": "ICP", "specification": "SPEC"})
    return preview, client.post("/results/upload/", form_data(preview, "import") | {"action": "confirm"})


def test_a_table_is_previewed_stored_once_and_refused_by_row(pages):
    analyst = pages("analyst")
    table = "Sample;Analyte;Result 1 (µg/kg);Result 2 (µg/kg)\nA;Lead;20,5;21,5\nB;Lead;<LOQ;\nC;Lead;300;\n"
    preview, done = upload(analyst, table)
    assert "New results: 3. Does not conform: 1. Conforms: 2." in preview.text
    assert "(21.0 ± 4.2) µg/kg" in analyst.get(done.url).text
    assert "not stored again: 3" in upload(analyst, table)[0].text
    assert "Row 4" in upload(analyst, table.replace("300", "30"))[1].text
    assert "cannot be converted" in upload(analyst, "Sample;Analyte;Result (mg/kg);U (mg/L)\nD;Lead;1;2")[1].text
    assert "gives both" in upload(analyst, "Sample;Analyte;Result (mg/kg);U (µg/kg)\nD;Lead;1;20")[1].text
    assert Result.objects.count() == 3
    upload(analyst, "Sample;Analyte;Result (mg/kg);U (%)\nD;Lead;1;30")
    assert Result.objects.get(sample="D").reported == "(1.00 ± 0.30) mg/kg"


@pytest.fixture
def results(post, row):
    values = {"fails": 0.5, "passes": 0.02, "doubtful": 0.1, "=SUM(A1)<b>": 0.03}
    post([row(reference=sample, sample=sample, value=value, method="ICP") for sample, value in values.items()])


def test_the_list_and_its_export_have_failures_first(results, pages, django_assert_max_num_queries):
    viewer = pages("viewer")
    with django_assert_max_num_queries(6):
        page = viewer.get("/results/")
    assert [result.sample for result in page.context["page"]] == ["fails", "doubtful", "=SUM(A1)<b>", "passes"]
    assert "<b>" not in page.text
    assert viewer.get("/results/?order=newest").context["page"][0].sample == "=SUM(A1)<b>"
    assert "Enter a valid date" in viewer.get("/results/?since=soon").text
    exported = b"".join(viewer.get("/results/export/?verdict=pass").streaming_content).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(exported)))
    assert [(row["Sample"], row["Result"], row["Upper limit"]) for row in rows] == [
        ("'=SUM(A1)<b>", "0.03", "0.10"),
        ("passes", "0.02", "0.10"),
    ]


def test_other_pages_lead_to_results(results, pages, budget, method):
    viewer = pages("viewer")
    home = viewer.get("/").text
    assert "Lead in fails" in home and "Lead in passes" not in home
    assert "/results/sample/?sample=doubtful" in viewer.get("/search/?q=DOUBT").text
    assert "SPEC · Milk" in viewer.get("/search/?q=milk").text
    for record in (budget, method):
        assert "See all: 4" in viewer.get(record.get_absolute_url()).text


def test_a_sample_has_a_statement_that_names_the_rule(api, pages, post, row):
    sample = "Lot 7/2 #set text(red)"
    first = post(row(sample=sample, value=0.5, method="ICP")).json()["results"][0]
    post(row(reference="R2", sample=sample, analyte="Tin", specification=None, value="1.50"))
    assert "Does not conform" in pages("viewer").get("/results/sample/", {"sample": sample}).text
    api("lims").post(f"/api/v1/results/{first['id']}/amend/", {"value": 0.04, "recovery_percent": 80, "reason": "Typo"})
    pdf = api("lims").get("/api/v1/results/statement.pdf", {"sample": sample}).content
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
    for expected in (sample, "ISO 14253-1", "(0.050 ± 0.010) mg/kg", "recovery of 80 %", "1.50 mg/kg", "Typo"):
        assert expected in text
    assert "Does not conform" not in text
    assert api("lims").get("/api/v1/results/statement.pdf?sample=none").status_code == 404
    assert api("lims").get("/api/v1/results/statement.pdf").status_code == 400


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_calculation_has_a_page_with_an_example_a_picture_and_a_conclusion(pages, page):
    viewer, url = pages("viewer"), f"/compliance/{page.name}/"
    assert url in viewer.get("/compliance/").text
    example = viewer.get(url, {"example": 1})
    assert 'class="plot"' in example.text
    recalculated = viewer.post(url, form_data(example, "calculation"))
    assert page.calculation(page.example.input).conclusion in recalculated.context["shown"].headlines
