import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.studies.display import data_of, shown
from budgets.studies.models import Study, study_calculations
from budgets.studies.pages import PAGES
from labunc.audit import trail
from labunc.calc.cases import load_cases
from tests.support.forms import form_data

FIVE = {"values": [10.1, 10.2, 10.0, 10.3, 14.7]}
WITH_DATA = (
    *("logarithmic", "grubbs", "pesticide-duplicates", "unequal-runs", "sampling-duplicates", "standard-additions"),
    *("two-factors", "fibre-linear", "ten-laboratories", "graduated-pipette", "hplc-assay", "ammonium", "recoveries"),
)
SIX = {"values": [9.9, 10.1, 10.2, 10.0, 10.3, 10.1]}
INPUTS = [
    *((case.calculation, case.input) for case in load_cases("budgets.calc") if case.id in WITH_DATA),
    ("bias", {"sample": SIX, "reference": 10}),
    ("compare", {"a": SIX, "b": FIVE}),
    ("pool", {"groups": [SIX, {"sd": 0.2, "n": 4}]}),
]


def post(client, url, page, form_id="calculation", **fields):
    return client.post(url, form_data(page, form_id) | {name.replace("_", "-"): text for name, text in fields.items()})


def test_the_hub_offers_every_study(pages):
    hub = pages("viewer").get("/studies/").text
    assert all(f"/studies/{name}/?example=1" in hub for name, _ in study_calculations())


@pytest.mark.parametrize("name", PAGES)
def test_an_example_is_saved_through_its_form_as_it_was_shown(pages, method, name):
    client, url = pages("analyst"), f"/studies/{name}/"
    example = client.get(f"{url}?example&method=m-1")
    assert 'class="plot"' in example.text
    assert post(client, url, example, action="save", study_title="Validation").status_code == 302
    saved = Study.objects.get()
    assert saved.result == PAGES[name].calculation(PAGES[name].example.input).model_dump(mode="json")


@pytest.mark.parametrize(("name", "given"), INPUTS, ids=[name for name, _ in INPUTS])
def test_an_excluded_value_is_still_listed_and_plotted(study, name, given):
    data = data_of(whole := study(name, given))
    cut = study(name, given, exclusions=[{"path": data[0].path, "reason": "Spilt"}])
    assert data_of(cut) == [data[0]._replace(reason="Spilt"), *data[1:]]
    assert cut.kept != whole.kept
    assert any("<!-- Excluded -->" in plot.svg for plot in shown(cut).plots)


def test_the_examples_sample_is_not_read_from_the_users_line(pages):
    client, url = pages("viewer"), "/studies/calibration/"
    page = post(client, url, client.get(f"{url}?example"), action="preview", table_text="x,y\n1,10\n2,21\n3,29")
    page = post(client, url, page, action="use")
    assert "The slope, 9.5" in page.text and "The sample holds" not in page.text


def test_excluding_needs_a_reason_and_can_be_undone(pages, study):
    client, record = pages("analyst"), study("describe", FIVE)
    url = record.get_absolute_url()
    page = client.get(url)
    assert post(client, url, page, "exclude", paths="values.4", reason=" ").status_code == 400
    assert "Tick the values" in post(client, url, page, "exclude", reason="Why not").text
    post(client, url, page, "exclude", paths="values.4", reason="Vial <cracked>")
    record.refresh_from_db()
    assert (record.result["mean"], record.input) == (10.15, FIVE)
    assert "Someone else" in post(client, url, page, "exclude", paths="values.3", reason="Stale").text
    page = client.get(url)
    assert "<s>14.7</s>" in page.text and "Vial &lt;cracked&gt;" in page.text
    assert "Results, no. 5 (14.7)" in str(trail.history(record)[0].changes)
    post(client, url, page, "exclude", paths="values.4", reason="It was whole", action="include")
    assert Study.objects.get().result["n"] == 5


def test_a_viewer_calculates_but_changes_nothing(pages, study, method):
    client, url = pages("viewer"), study("describe", FIVE).get_absolute_url()
    assert 'name="paths"' not in client.get(url).text
    assert client.post(url, {"paths": "values.4", "reason": "No", "seen": 1}).status_code == 403
    saving = {"values": "1; 2", "action": "save", "study-title": "No", "study-method": method.pk}
    assert client.post("/studies/describe/", saving).status_code == 403
    assert client.get(f"{url}edit/").status_code == 403


def test_an_edit_needs_a_reason_and_cannot_move_an_exclusion(pages, study):
    record = study("describe", FIVE, exclusions=[{"path": "values.1", "reason": "Spilt"}])
    client, url = pages("analyst"), f"{record.get_absolute_url()}edit/"
    page = post(client, url, client.get(url), action="calculate", study_title="Renamed")
    assert "The mean of 4 results" in page.text and 'value="Renamed"' in page.text
    assert post(client, url, page, action="save").status_code == 400
    moved = post(client, url, page, action="save", study_reason="Typo", values="10.2; 10.0; 10.3; 14.7")
    assert moved.status_code == 400 and "has been changed or moved" in moved.text
    post(client, url, page, action="save", study_reason="Typo", values="10.1; 10.2; 10.0; 10.3; 10.4")
    record.refresh_from_db()
    assert (record.title, record.result["mean"], record.version) == ("Renamed", 10.2, 2)


def test_studies_are_found_by_search_and_on_their_method(pages, study, method):
    client, record = pages("viewer"), study("bias", title="Spiked tap water")
    for url in ("/search/?q=spiked", "/studies/saved/?q=m-1", method.get_absolute_url()):
        assert record.get_absolute_url() in client.get(url).text
    assert "/studies/outliers/" in client.get("/search/?q=outlier").text


@pytest.mark.parametrize("url", ["/studies/saved/", "/api/v1/studies/"])
def test_a_list_takes_no_more_queries_for_more_rows(pages, study, url):
    client, counts = pages("viewer"), []
    client.get(url)
    for _ in range(2):
        study("bias"), study("describe")
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
        counts.append(len(queries))
    assert counts[0] == counts[1]
