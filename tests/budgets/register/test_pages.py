import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from budgets.register import services
from budgets.register.models import Method, Verification
from labunc.records.services import set_retired
from tests.support.forms import form_data
from tests.support.register import balance, certify, day, item, material, verify

LISTS = [
    *("/methods/", "/instruments/", "/reference-materials/", "/glassware/", "/glassware/catalogue/"),
    *("/calibrations-due/", "/api/v1/methods/", "/api/v1/instruments/", "/api/v1/reference-materials/"),
    *("/api/v1/certificates/", "/api/v1/glassware-items/", "/api/v1/glassware-verifications/"),
]


def one_of_each(analyst, code):
    method = services.save_method(analyst, Method(code=code, title="Metals"), [{"name": "Cd"}])
    scale, pipette = balance(analyst, code), item(analyst, code)
    certify(analyst, scale, due=5, U="0.2", k="2")
    verify(analyst, pipette, [9.999, 10.001, 10.0], due=5)
    return [method, scale, material(analyst, code), pipette, pipette.type]


def test_no_list_asks_more_queries_for_more_rows(pages, analyst):
    client = pages("viewer")

    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(url).status_code == 200
        return len(captured)

    one_of_each(analyst, "A")
    queries("/")
    few = {url: queries(url) for url in LISTS}
    for code in "BCD":
        one_of_each(analyst, code)
    assert {url: queries(url) for url in LISTS} == few


def test_each_record_is_shown_retired_and_brought_back_by_an_analyst_only(pages, analyst):
    client, viewer = pages("analyst"), pages("viewer")
    for record in one_of_each(analyst, "X-1"):
        url = record.get_absolute_url()
        assert client.get(f"{url}edit/").status_code == 200
        assert f"{url}edit/" not in viewer.get(url).text
        assert viewer.post(f"{url}retire/").status_code == 403
        assert "Worn out" in client.post(f"{url}retire/", {"reason": "Worn out"}, follow=True).text
        record.refresh_from_db()
        assert record.retired
        assert f"{url}edit/" in client.post(f"{url}restore/", follow=True).text


def test_the_search_finds_each_kind(pages, analyst):
    records = one_of_each(analyst, "Ж-17")[:4]
    page = pages("viewer").get("/search/", {"q": "ж-17"}).text
    assert all(f'href="{record.get_absolute_url()}"' in page for record in records)


def test_the_home_page_lists_what_is_overdue_or_due_within_30_days(pages, analyst):
    for code, due in {"today": 0, "late": -1, "soon": 30, "later": 31, "gone": -5}.items():
        certify(analyst, scale := balance(analyst, code), due=due)
    set_retired(analyst, scale, True)
    listing = next(
        found for found in pages("analyst").get("/").context["listings"] if found.title == "Calibrations due"
    )
    assert [(entry.label.split()[0], entry.note.split()[0]) for entry in listing.items] == [
        ("late", "Overdue:"),
        ("today", "Valid"),
        ("soon", "Valid"),
    ]
    assert pages("viewer").get("/instruments/?due=overdue").context["page"].paginator.count == 1


def test_a_refused_verification_keeps_what_was_typed(pages, analyst):
    client, url = pages("analyst"), f"/glassware/{item(analyst).pk}/verify/"
    typed = form_data(client.get(url), "record") | {"dated": day(0), "due": day(365)}
    refused = client.post(url, typed | {"points.0.masses": "9,9720 9,9750 9,9700"})
    assert "either the density or the water temperature" in refused.text
    page = client.post(url, form_data(refused, "record") | {"temperature": "20"}, follow=True).text
    assert "Within its tolerance" in page
    assert Verification.objects.get().result["volumes"] == pytest.approx([9.97233 * 1.00285], abs=1e-4)


def test_a_verification_takes_its_weighings_from_a_file(pages, analyst):
    client, url = pages("analyst"), f"/glassware/{item(analyst).pk}/verify/"
    typed = form_data(client.get(url), "record") | {"dated": day(0), "due": day(365), "temperature": "20"}
    file = SimpleUploadedFile("water.csv", b"Nominal volume;Mass\n10;9,9720\n10;9,9750\n10;9,9700\n")
    seen = client.post(url, typed | {"table-file": file})
    filled = client.post(url, form_data(seen, "record") | {"action": "use"})
    assert not Verification.objects.exists()
    client.post(url, form_data(filled, "record"))
    assert Verification.objects.get().document["points"] == [{"nominal": 10, "masses": [9.972, 9.975, 9.97]}]


@pytest.mark.parametrize("text", ["", "\0", "1e999", "-1", "x" * 6000])
def test_nonsense_in_every_field_returns_to_the_form(pages, analyst, text):
    client = pages("analyst")
    method, scale, metal, pipette, flask = (record.get_absolute_url() for record in one_of_each(analyst, "X"))
    for url in (
        f"{method}edit/",
        f"{scale}edit/",
        f"{scale}certify/",
        f"{metal}certify/",
        f"{flask}edit/",
        f"{pipette}verify/",
        "/glassware/new/",
    ):
        fields = dict.fromkeys(client.get(url).context["form"].fields, text)
        assert client.post(url, fields).status_code == 400
    for url in LISTS:
        assert client.get(url, dict.fromkeys(("q", "code", "item", "instrument", "number"), text)).status_code < 500
