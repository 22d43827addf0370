"""What a release stored and answered, which every later one must still open and answer.

To keep a new release: `python -m tests.releases.recording`. Never change one that is kept.
"""

import gzip
import hashlib
import json
import tempfile
from pathlib import Path

from labunc import __version__
from tests.support.http import Api
from tests.support.servers import Installation

FOLDER = Path(__file__).parent
ROOT = FOLDER.parent.parent
LISTS = (
    *("methods", "instruments", "reference-materials", "certificates", "glassware-items", "glassware-verifications"),
    *("studies", "budgets", "specifications", "results", "assays", "schemes", "rounds", "test-items", "measurands"),
    *("participants", "round-results", "outside-results", "outside-signals", "audit"),
)
BUILD = "import django; django.setup(); from labunc.demo.laboratory import build_example; build_example()"


def everything(api, name):
    """A whole list, by id."""
    rows, path = {}, f"{name}/"
    while path:
        status, page = api.call(path)
        assert status == 200, page
        rows |= {str(row["id"]): row for row in page["results"]}
        path = (page["next"] or "").partition("/api/v1/")[2]
    return rows


def migrations():
    packages = [ROOT / name for name in ("labunc", "budgets", "compliance", "proficiency")]
    paths = sorted(path for package in packages for path in package.glob("**/migrations/0*.py"))
    return {p.relative_to(ROOT).as_posix(): hashlib.sha256(p.read_text("utf-8").encode()).hexdigest() for p in paths}


def schema(installation):
    done = installation.python(ROOT / "manage.py", "spectacular", "--format", "openapi-json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def read(release, name):
    return json.loads(gzip.decompress((release / f"{name}.json.gz").read_bytes()))


def record(release, installation):
    for done in (installation.run("migrate"), installation.python(ROOT / "manage.py", "shell", "-c", BUILD)):
        assert done.returncode == 0, done.stderr
    api = Api(installation.url, installation.token("qa"))
    installation.serve()
    kept = {"answers": {name: everything(api, name) for name in LISTS}, "openapi": schema(installation)}
    release.mkdir()
    for name, content in (kept | {"migrations": migrations()}).items():
        (release / f"{name}.json.gz").write_bytes(gzip.compress(json.dumps(content).encode(), mtime=0))
    assert installation.run("backup", release / "laboratory.zip").returncode == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        made = Installation(Path(folder))
        try:
            record(FOLDER / __version__, made)
        finally:
            made.close()
