"""Worked cases: inputs with known answers, which the tests and the self-check both run."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from pydantic import BaseModel

from labunc.calc.refusal import Refusal, join_path
from labunc.calc.registry import CALCULATIONS

NEAR_ZERO = 1e-12


class Case(BaseModel):
    """`expect` names some fields of the answer; `refused` is a pattern that the refusal must hold."""

    id: str
    calculation: str
    source: str
    note: str = ""
    input: dict[str, Any]
    expect: dict[str, Any] = {}
    refused: str | None = None
    printed: dict[str, str] = {}  # the source's own rounded figures, by path
    tolerance: float = 1e-6


@dataclass(frozen=True)
class Comparison:
    path: str
    expected: Any
    computed: Any
    agrees: bool


def load_cases(package: str) -> list[Case]:
    """The cases in the `cases` folder of a package."""
    paths = sorted((files(package) / "cases").iterdir(), key=lambda path: path.name)
    return [Case(**case) for path in paths for case in json.loads(path.read_text(encoding="utf-8"))]


def run_case(case: Case) -> list[Comparison]:
    """One comparison for each expected figure."""
    try:
        answer = CALCULATIONS[case.calculation](case.input)
    except Refusal as refusal:
        foreseen = case.refused is not None and re.search(case.refused, str(refusal)) is not None
        return [Comparison("", "a refusal" if case.refused else "an answer", str(refusal), foreseen)]
    if case.refused:
        return [Comparison("", "a refusal", "an answer", agrees=False)]
    return list(compare(case.expect, answer.model_dump(mode="json"), case.tolerance))


def compare(expected: Any, computed: Any, tolerance: float, path: str = "") -> Iterator[Comparison]:
    """Numbers agree to a relative tolerance, or `{about, within}`; `{contains}` and `{lacks}` look in a list."""
    numeric = type(computed) in (int, float)
    match expected, computed:
        case {"about": centre, "within": margin}, _:
            yield Comparison(path, expected, computed, numeric and abs(computed - centre) <= margin)
        case {"contains": wanted}, list():
            found = [item for item in computed if all(c.agrees for c in compare(wanted, item, tolerance))]
            yield Comparison(path, wanted, found[0] if found else computed, bool(found))
        case {"lacks": unwanted}, list():
            matches = [item for item in computed if all(c.agrees for c in compare(unwanted, item, tolerance))]
            yield Comparison(path, expected, matches[0] if matches else expected, not matches)
        case dict(), dict() if expected.keys() <= computed.keys():
            for key in expected:
                yield from compare(expected[key], computed[key], tolerance, join_path(path, key))
        case [_, *_], list() if len(expected) == len(computed):
            for index, item in enumerate(expected):
                yield from compare(item, computed[index], tolerance, join_path(path, index))
        case _ if numeric and type(expected) in (int, float):
            margin = tolerance * abs(expected) or NEAR_ZERO
            yield Comparison(path, expected, computed, abs(computed - expected) <= margin)
        case _:
            yield Comparison(path, expected, computed, type(expected) is type(computed) and expected == computed)
