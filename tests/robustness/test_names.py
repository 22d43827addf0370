"""Markup, Typst and formulas in every name stay text wherever the name is shown."""

import csv
import io
import re
import zipfile
from base64 import b64decode
from collections import Counter
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from labunc.accounts.models import Account
from tests.robustness.laboratory import NAME, Builder
from tests.robustness.mutations import EFFORT
from tests.robustness.site import Failures, body_of, walk
from tests.support.reports import Book, pdf_text

PLAIN_FILE_NAME = re.compile(r"\w[\w .-]*\.\w+")


def check_page(page, html):
    assert "<script>" not in html
    assert all(
        given.get("src") or given.get("type") == "application/json" for tag, given in page.tags if tag == "script"
    )
    assert "&amp;lt;script" not in html  # escaped twice
    for tag, given in page.tags:
        if tag == "img" and given["src"].startswith("data:image/svg+xml;base64,"):
            check_svg(b64decode(given["src"].partition(",")[2]))
    return "&lt;script&gt;" in html


def check_svg(content):
    assert not ElementTree.fromstring(content).findall(".//{*}script")
    return True  # its labels are outlines


def check_pdf(content):
    return "#panic()$a$" in pdf_text(content).replace(" ", "")


def check_xlsx(content):
    book = Book(content)
    assert not [formula for formula in book.formulas.values() if "panic" in formula or "1+1<" in formula]
    return any("#panic()$a$" in str(value) for value in book.values.values())


def check_csv(content):
    for separator in ",;":  # as spreadsheets in different countries open it
        for row in csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=separator):
            assert not [cell for cell in row if re.match(r"\s*(?:[=@]|[+-](?![\d.eE+-]+(?:,|$)))", cell)]
    return b"panic" in content


def check_zip(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        assert all(map(PLAIN_FILE_NAME.fullmatch, names)) and len(set(names)) == len(names), names
        return check_pdf(archive.read(names[0]))


CHECKS = {"svg+xml": check_svg, "pdf": check_pdf, "sheet": check_xlsx, "csv": check_csv, "zip": check_zip}


@pytest.mark.filterwarnings("ignore:Glyph .* missing from font")
def test_names_stay_text_in_every_page_and_file(api, pages, account, work):
    for role in ("analyst", "qa", "lims", "admin"):
        Account.objects.filter(pk=account(role).pk).update(name=NAME)
    Builder(api, work).build()
    admin, failures, shown = pages("admin"), Failures(), Counter()
    pk = api("qa").get("/api/v1/rounds/").json()["results"][0]["id"]
    made_by_jobs = [f"/api/v1/rounds/{pk}/{name}" for name in ("report.pdf", "workbook.xlsx", "participants.zip")]
    for url in made_by_jobs:
        api("qa").post(url)
    work()
    measurand = api("qa").get("/api/v1/measurands/").json()["results"][0]["id"]
    start = ["/", "/search/?q=panic", f"/api/v1/measurands/{measurand}/plots/scores.svg", *made_by_jobs]
    for url, response, page in walk(admin, min(EFFORT, 3), start, passing_over=("/api/docs/", "example", "/backup/")):
        with failures.trying(url):
            assert response.status_code < 500
            if page:
                shown["html"] += check_page(page, response.text)
            elif check := CHECKS.get(kind := re.split("[/.]", response["Content-Type"].partition(";")[0])[-1]):
                shown[kind] += check(body_of(response))
            if saved_as := response.get("Content-Disposition"):
                name = re.fullmatch(r"""attachment; filename(?:="(.*)"|\*=utf-8''(.*))""", saved_as)
                assert PLAIN_FILE_NAME.fullmatch(name[1] or unquote(name[2])), saved_as
    assert not failures, str(failures)
    assert shown["html"] > 40 and all(shown[kind] for kind in CHECKS), shown
