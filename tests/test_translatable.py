"""Text in templates and forms is marked for translation."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TEMPLATES = sorted((ROOT / "templates").rglob("*.html"))
MARKED_OR_NOT_TEXT = re.compile(
    r"{#.*?#}|{% (blocktranslate|comment|block(?= width))\b.*?{% end\1 %}|{%.*?%}|{{.*?}}"
    r"|<(code|var|sub|kbd)\b.*?</\2>|&\w+;",
    re.S,
)
SPOKEN = re.compile(r'\b(?:aria-label|title|placeholder|alt|data-confirm)="([^"]*)"')
GIVEN_TO_AN_INCLUDE = re.compile(r'{% include [^%]*?\b(?:label|add|confirm|heading)="([^"]*)"')
THE_SAME_EVERYWHERE = {"labunc", "API", "LOD", "LOQ", "RSD", "SHA", "PDF", "CSV"}


def unmarked(source):
    bare = MARKED_OR_NOT_TEXT.sub(" ", source)
    texts = [*SPOKEN.findall(bare), *re.split(r"<[^>]*>", bare), *GIVEN_TO_AN_INCLUDE.findall(source)]
    return [" ".join(text.split()) for text in texts if set(re.findall(r"[A-Za-z]{3,}", text)) - THE_SAME_EVERYWHERE]


def test_the_check_finds_what_is_not_marked():
    assert unmarked('<a title="Go">{% translate "Save" %} {{ x }}</a><p title="Some help">Some text</p>') == [
        "Some help",
        "Some text",
    ]


def test_templates():
    attributes_only = "autosave.html"
    found = {str(path): unmarked(path.read_text("utf-8")) for path in TEMPLATES if path.name != attributes_only}
    assert {path: texts for path, texts in found.items() if texts} == {}


@pytest.mark.parametrize("package", ["labunc", "budgets", "compliance", "proficiency"])
def test_forms_and_filters(package):
    paths = [path for path in (ROOT / package).rglob("*.py") if path.stem in ("forms", "filters", "models")]
    assert paths
    assert [
        f"{path}:{node.lineno}"
        for path in paths
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.keyword)
        and node.arg in ("label", "empty_label", *(["help_text"] if path.stem != "filters" else []))
        and isinstance(node.value, ast.Constant)
        and node.value.value
    ] == []
