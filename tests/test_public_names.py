"""What the manual tells a script to rely on works as printed, and so do the old names of modules."""

import re
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest

from labunc.moved import MOVED

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "docs" / "python.md").read_text("utf-8")
CALCULATING, WITH_RECORDS = re.findall(r"```python\n(.*?)```\s+```text\n(.*?)```", GUIDE, re.DOTALL)


def printed_by(script, folder, environment=None):
    command = [sys.executable, "-X", "utf8", "-c", script]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_example_that_calculates_needs_no_django(tmp_path):
    script, printed = CALCULATING
    assert printed_by(script + "import sys; assert 'django' not in sys.modules", tmp_path) == printed


def test_the_example_with_records(installation, tmp_path):
    for role in ("analyst", "qa"):
        installation.token(role)
    script, printed = WITH_RECORDS
    assert printed_by(script, tmp_path, installation.environment) == printed


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_name_gives_the_same_module_and_has_no_file(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(new).__spec__.name == new
    path = ROOT / old.replace(".", "/")
    assert not path.with_suffix(".py").exists() and not (path / "__init__.py").exists()


def test_modules_inside_a_moved_package_are_loaded_once():
    from proficiency.services.results import record_results

    from proficiency.rounds.services import results

    assert record_results is results.record_results
    assert find_spec("proficiency.services.nothing") is None


def test_an_old_name_works_as_the_first_import(tmp_path):
    script = "from budgets.routine import with_inputs; print(with_inputs.__module__)"
    assert printed_by(script, tmp_path) == "budgets.applying.per_sample_inputs\n"


def test_an_old_module_of_table_layouts_still_gives_them(tmp_path):
    script = "from budgets.calc.tables import LAYOUTS; print(LAYOUTS['describe'][0].name)"
    assert printed_by(script, tmp_path) == "series\n"


def test_the_project_itself_uses_no_old_name():
    old_name = re.compile(rf"^\s*(?:from|import) ({'|'.join(map(re.escape, MOVED))})\b", re.MULTILINE)
    apps = ("labunc", "budgets", "compliance", "proficiency")
    sources = [path for app in apps for path in (ROOT / app).rglob("*.py")]
    assert [path for path in sources if old_name.search(path.read_text("utf-8"))] == []
