"""docs/adding-a-calculation.md, followed as printed in a copy of the project."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
GUIDE = (ROOT / "docs/adding-a-calculation.md").read_text("utf-8")
# A file is a block of code under its path.
FILES = dict(re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL))
COPIED = ("labunc", "budgets", "compliance", "proficiency", "templates", "static", "tests")


def block(language):
    (text,) = re.findall(rf"^```{language}\n(.*?)^```", GUIDE, re.MULTILINE | re.DOTALL)
    return text


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """run("pytest", ...) runs a module in a copy of the project that has the guide's files, and nothing else new."""
    project = tmp_path_factory.mktemp("guide")
    for folder in COPIED:
        shutil.copytree(ROOT / folder, project / folder)
    shutil.copy(ROOT / "pyproject.toml", project)
    for path, text in FILES.items():
        assert not (project / path).exists()
        (project / path).write_text(text, "utf-8")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}

    def run_module(*arguments):
        command = [sys.executable, "-m", *arguments]
        done = subprocess.run(command, cwd=project, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run_module


def test_the_command_prints_what_the_guide_says(run):
    assert run(*shlex.split(block("sh"))).startswith(block("text"))


def test_the_study_works_from_the_api_to_a_budget(run):
    assert "5 passed" in run("pytest", "-q", "tests/support/after_the_guide.py")
