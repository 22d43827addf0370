"""Programs written against a release keep working, and what it stored opens whole."""

import copy
import urllib.request

import pytest
from django.core.management import call_command

from labunc import __version__
from labunc.calculations import CALCULATIONS
from labunc.records.documents import fingerprint
from tests.releases.compatibility import Schemas, lost
from tests.releases.recording import FOLDER, everything, migrations, read, schema
from tests.support.http import DIRECT, Api
from tests.support.servers import Installation

RELEASES = sorted(path.parent for path in FOLDER.glob("*/laboratory.zip"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.fixture(scope="module")
def todays_schema(tmp_path_factory):
    return schema(Installation(tmp_path_factory.mktemp("schema")))


def test_this_release_is_kept():
    assert FOLDER / __version__ in RELEASES


def test_no_migration_is_missing(db):
    call_command("makemigrations", "--check", "--dry-run")


@each_release
def test_no_released_migration_was_edited(release):
    assert list(lost(read(release, "migrations"), migrations())) == []


@each_release
def test_the_api_has_lost_nothing(release, todays_schema):
    assert sorted(set(Schemas(read(release, "openapi"), todays_schema).breaks())) == []


def test_a_break_in_the_api_is_noticed(todays_schema):
    changed = copy.deepcopy(todays_schema)
    del changed["paths"]["/api/v1/audit/"]
    shapes = changed["components"]["schemas"]
    del shapes["TopDownResult"]["properties"]["U_percent"]
    shapes["TopDownInputRequest"]["required"].append("k")
    found = set(Schemas(todays_schema, changed).breaks())
    assert found >= {
        "GET /api/v1/audit/ is gone",
        "POST /api/v1/calculations/top-down/ 200 lost U_percent",
        "POST /api/v1/calculations/top-down/ body now needs k",
    }


@each_release
def test_its_laboratory_opens_whole(release, installation):
    restored = installation.run("restore", release / "laboratory.zip")
    assert restored.returncode == 0, restored.stderr
    api = Api(installation.url, installation.token("qa"))
    installation.serve()
    answers = read(release, "answers")
    assert all(answers.values())
    assert list(lost(answers, {name: everything(api, name) for name in answers})) == []

    frozen = [budget for budget in everything(api, "budgets").values() if budget["snapshot"]]
    for budget in frozen:
        assert fingerprint(budget["snapshot"]) == budget["fingerprint"]
        if budget["kind"] == "model":
            assert pytest.approx(budget["result"]["U"]) == CALCULATIONS["budget"](budget["snapshot"]["document"]).U
    reports = [f"budgets/{budget['id']}/report.pdf" for budget in frozen]
    reports += [f"studies/{pk}/report.pdf" for pk in answers["studies"]]
    reports += [f"rounds/{pk}/report.pdf" for pk, row in answers["rounds"].items() if row["status"] == "approved"]
    for path in reports:
        request = urllib.request.Request(f"{api.url}/api/v1/{path}", headers={"Authorization": f"Bearer {api.token}"})
        with DIRECT.open(request, timeout=120) as answer:
            assert answer.read(5) == b"%PDF-"
