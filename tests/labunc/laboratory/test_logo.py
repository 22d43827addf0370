import io
from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from labunc.audit.models import Entry
from labunc.laboratory.models import SETTINGS, Laboratory
from labunc.reports import Report
from labunc.reports.records import as_pdf

LOGO = "/api/v1/laboratory/logo/"


def picture(kind="PNG", size=(1800, 300), mode="RGB"):
    file = io.BytesIO()
    Image.new(mode, size).save(file, kind)
    return file.getvalue()


def save(client, content=None, **fields):
    upload = {} if content is None else {"logo": SimpleUploadedFile("logo.png", content)}
    usual = {name: getattr(Laboratory(name="Riverside"), name) for name in SETTINGS}
    return client.post("/laboratory/", usual | upload | fields)


@pytest.mark.parametrize(("kind", "mode"), [("PNG", "P"), ("PNG", "LA"), ("JPEG", "CMYK")])
def test_only_the_pixels_are_kept_and_they_head_a_report(pages, kind, mode):
    assert save(pages("admin"), picture(kind, mode=mode) + b"<script>").status_code == 302
    served = pages("viewer").get(LOGO).content
    assert b"<script>" not in served
    assert Image.open(io.BytesIO(served), formats=["PNG"]).size == (900, 150)
    report = as_pdf(Report("Title", "No. 1", datetime.now(UTC), []))
    assert len(PdfReader(io.BytesIO(report)).pages[0].images) == 1
    [change] = [change for entry in Entry.objects.all() for change in entry.changes if change["field"] == "logo"]
    assert change["after"].startswith("900 × 150 pixels, SHA-256 ")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"<svg/>", "not a PNG or JPEG"),
        (lambda: picture("GIF"), "not a PNG or JPEG"),
        (lambda: picture()[:200], "damaged"),
        (lambda: picture(size=(6000, 6000), mode="1"), "million pixels"),
        (lambda: picture() + bytes(5 * 2**20), "at most 5 MB"),
    ],
)
def test_a_bad_file_is_refused_and_the_rest_stays_in_the_form(pages, content, cause):
    response = save(pages("admin"), content())
    assert response.status_code == 400
    assert cause in response.text
    assert 'value="Riverside"' in response.text
    assert Laboratory.current().logo is None


def test_it_stays_until_it_is_removed(pages):
    admin = pages("admin")
    save(admin, picture())
    save(admin)
    assert LOGO in admin.get("/laboratory/").text
    save(admin, remove_logo="on")
    assert admin.get(LOGO).status_code == 404


def test_the_api(api):
    assert api("qa").put(LOGO, picture(), content_type="image/png").status_code == 403
    assert api("admin").put(LOGO, b"", content_type="image/png").status_code == 400
    assert api("admin").put(LOGO, picture("JPEG"), content_type="image/jpeg").status_code == 204
    assert api("viewer").get(LOGO)["Content-Type"] == "image/png"
    assert api("admin").delete(LOGO).status_code == 204
    assert Laboratory.current().logo is None
