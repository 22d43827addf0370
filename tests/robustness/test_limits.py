"""Each limit, against a real server whose memory and processor time are capped."""

import io
import json
import os
import re
import sys
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.forms import form_data
from tests.support.http import Api
from tests.support.servers import Installation, is_listening, wait_for

resource = pytest.importorskip("resource")

MB = 2**20
MEMORY, PROCESSOR_SECONDS = 3000 * MB, 90
SERVERS = ("waitress", "gunicorn")


class Server(Api):
    def send(self, path, body, content_type="application/json", chunked=False):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": content_type}
        with closing(HTTPConnection(self.url.removeprefix("http://"), timeout=60)) as connection:
            connection.request("POST", path, iter([body]) if chunked else body, headers)
            reply = connection.getresponse()
            return reply.status, reply.read().decode()

    def upload(self, path, content, **options):
        body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("table", content)})
        return self.send(path, body, MULTIPART_CONTENT, **options)


@pytest.fixture(scope="module")
def servers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    single, scaled = (Installation(folder, OPENBLAS_NUM_THREADS="1", MALLOC_ARENA_MAX="2") for _ in SERVERS)
    with closing(single), closing(scaled):
        token = single.serve().token("qa")
        options = [f"--bind=127.0.0.1:{scaled.port}", "--threads=4", "--no-control-socket", "--preload"]
        scaled.launch([Path(sys.executable).with_name("gunicorn"), "labunc.wsgi:application", *options])
        for process in single.processes + scaled.processes:
            resource.prlimit(process.pid, resource.RLIMIT_AS, (MEMORY, MEMORY))
            resource.prlimit(process.pid, resource.RLIMIT_CPU, (PROCESSOR_SECONDS, PROCESSOR_SECONDS))
        wait_for(lambda: is_listening(scaled.port))
        yield {"waitress": Server(single.url, token), "gunicorn": Server(scaled.url, token)}


@pytest.fixture(scope="module")
def server(servers):
    return servers["waitress"]


@pytest.fixture(scope="module")
def import_path(server):
    return f"/api/v1/rounds/{server.call('rounds/example/', {})[1]['id']}/import/"


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize("name", SERVERS)
def test_a_request_that_is_too_large_is_answered(servers, import_path, name, chunked):
    server = servers[name]
    for status, text in (
        server.send("/api/v1/results/", b" " * (20 * MB + 1), chunked=chunked),
        server.upload(import_path, bytes(60 * MB), chunked=chunked),
    ):
        assert (status, json.loads(text)["detail"]) == (413, "A request or a file can be at most 20 MB.")
    status, text = server.upload("/results/upload/", bytes(60 * MB), chunked=chunked)
    assert status == 413 and "<html" in text and "20 MB" in text


@pytest.mark.parametrize("name", SERVERS)
def test_a_chunked_body_is_read(servers, name):
    status, text = servers[name].send("/api/v1/calculations/describe/", b'{"values": [1, 2, 6]}', chunked=True)
    assert (status, json.loads(text)["mean"]) == (200, 3)


@pytest.mark.parametrize("charset", ["utf-7", "hex"])
@pytest.mark.parametrize("name", SERVERS)
def test_a_request_cannot_choose_how_it_is_decoded(servers, name, charset):
    status, text = servers[name].send("/api/v1/results/?%2B2AA-=1", b"{}", f"application/json; charset={charset}")
    assert status == 400 and "+2AA-" in text


def budget(equations=("y = a",), inputs=1):
    rows = [{"symbol": "a" + "_" * bool(n) + str(n or ""), "value": 1} for n in range(inputs)]
    return {"equations": list(equations), "inputs": rows}


BODIES = {
    "nested more than 30": ("results/", lambda: "[" * 40 + "]" * 40),
    "nested too deeply": ("results/", lambda: "[" * 19 * MB),
    "0.value: Must be a finite": ("results/", lambda: '[{"value": 1e999}]'),
    "values.0: Must be a finite": ("calculations/describe/", lambda: '{"values": [NaN]}'),
    "too long": ("calculations/describe/", lambda: '{"values": [' + "9" * MB + "]}"),
    "too large": ("calculations/describe/", lambda: {"values": [1, 10**400]}),
    "surrogate": ("budgets/", lambda: {"title": "\ud800"}),
    "NUL": ("budgets/", lambda: {"title": "a\0"}),
    "at most 200000": ("calculations/describe/", lambda: {"values": [1] * 200_001}),
    "2,000,000 values": ("calculations/precision/", lambda: {"groups": [[0] * 100_000] * 60}),
    "groups.0.0: .* 1,900,000 faults": ("calculations/precision/", lambda: {"groups": [[""] * 100_000] * 19}),
    "10,000": ("results/", lambda: [{}] * 10_001),
    "at most 500": ("calculations/budget/", lambda: budget(inputs=501)),
    "at most 200.": ("calculations/budget/", lambda: budget(f"y{n} = a" for n in range(201))),
    "5,?000 characters": ("calculations/budget/", lambda: budget(["y = a" + " + a" * 1250])),
    "100 levels": ("calculations/budget/", lambda: budget([f"y = {'(' * 101}a{')' * 101}"])),
    "trials: Must be 100,000,000": ("calculations/monte-carlo/", lambda: {"budget": budget(), "trials": 10**8 + 1}),
    "1,000 fields": ("methods/", lambda: {f"{n}": 0 for n in range(1001)}),
}


@pytest.mark.parametrize("cause", BODIES)
def test_a_body_beyond_a_limit_is_refused(server, cause):
    path, make = BODIES[cause]
    body = make()
    status, text = server.send(f"/api/v1/{path}", (body if isinstance(body, str) else json.dumps(body)).encode())
    assert status == 400 and len(text) < MB
    assert re.search(cause, json.loads(text)["detail"])


def workbook(cells, padding=0, packed=zipfile.ZIP_DEFLATED):
    """With a part of that many MB beside the sheet."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for address, value in cells.items():
            sheet.write(address, value)
    with zipfile.ZipFile(file, "a", packed, compresslevel=1) as archive, archive.open("xl/media/a.bin", "w") as part:
        for _ in range(padding):
            part.write(bytes(MB) if packed else os.urandom(MB))
    return file.getvalue()


FILES = {
    "20 MB": lambda: bytes(20 * MB + 1),
    "200 MB once unpacked": lambda: workbook({"A1": 1}, padding=1100),
    "200,000 rows": lambda: b"Lab;Result\n" + b"A;1\n" * 300_000,
    "row 1,048,576": lambda: workbook({"A1": "Lab", "B1048576": 1}),
    "2,000 columns": lambda: workbook({"XFD1048576": 1}),
}


@pytest.mark.parametrize("cause", FILES)
def test_a_file_beyond_a_limit_is_refused(server, import_path, cause):
    status, text = server.upload(import_path, FILES[cause]())
    assert status == 400 and cause in json.loads(text)["detail"]


def test_an_account_has_ten_unfinished_jobs_at_most(api, cadmium):
    body = {"budget": cadmium}
    answers = [api("lims").post("/api/v1/calculations/monte-carlo/", body) for _ in range(11)]
    assert [answer.status_code for answer in answers] == [202] * 10 + [429]
    assert "10 unfinished jobs" in answers[-1].json()["detail"]


def test_a_workbook_of_nearly_20_mb_is_imported_in_the_browser(pages):
    cells = {"A1": "Sample", "B1": "Analyte", "C1": "Result", "A2": "S1", "B2": "Lead", "C2": 1.5}
    cells |= {"D1": "U", "D2": 0.1, "E1": "Unit", "E2": "mg/kg"}
    file = SimpleUploadedFile("results.xlsx", workbook(cells, padding=19, packed=zipfile.ZIP_STORED))
    analyst = pages("analyst")
    preview = analyst.post("/results/upload/", {"table-file": file})
    assert analyst.post("/results/upload/", form_data(preview, "import") | {"action": "confirm"}).status_code == 302
