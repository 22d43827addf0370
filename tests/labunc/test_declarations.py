"""How the declarations of pages are found, and what they must not load."""

import subprocess
import sys

import pytest

from labunc.calculations import CALCULATIONS
from labunc.declarations import CalculationPage, discover_pages
from labunc.tables.inputs import LAYOUTS

DECLARED = """
from labunc.declarations import CalculationPage, Example
PAGE = CalculationPage("risk", "When", Example({}, ""))
"""


@pytest.fixture
def discover(tmp_path, monkeypatch):
    """discover(first="...", second="...") finds the pages of a package with those modules."""
    package = tmp_path / f"pages_{tmp_path.name}"
    package.mkdir()
    monkeypatch.syspath_prepend(tmp_path)

    def with_modules(**sources):
        for name, source in {"__init__": "", **sources}.items():
            (package / f"{name}.py").write_text(source)
        return discover_pages(package.name, CalculationPage)

    return with_modules


def test_a_page_needs_only_a_name_a_line_and_an_example(discover):
    (page,) = discover(risk=DECLARED)
    assert page.title == CALCULATIONS["risk"].title
    assert page.draw(None, None) == [] and "risk" not in LAYOUTS


def test_a_module_that_declares_no_page_is_named(discover):
    with pytest.raises(TypeError, match=r"\.forgetful must declare PAGE = CalculationPage"):
        discover(forgetful="")


def test_a_copied_page_cannot_take_the_place_of_its_original(discover):
    with pytest.raises(ValueError, match="second page for the calculation 'risk'"):
        discover(first=DECLARED, second=DECLARED)


def test_the_command_reads_a_table_without_django_or_matplotlib():
    script = """
import sys
from labunc.cli import main
assert main(["calc", "describe", "--table", "-"]) == 0
loaded = {"django", "matplotlib"} & sys.modules.keys()
assert not loaded, f"Import {loaded} inside the function that needs it."
"""
    done = subprocess.run([sys.executable, "-c", script], input=b"Result\n1.1\n1.3\n", capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
