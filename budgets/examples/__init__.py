"""The gallery of worked examples: one JSON file each, in the order of their names."""

from functools import cache
from importlib.resources import files
from typing import Any

from pydantic import BaseModel


class Example(BaseModel):
    title: str
    source: str
    shows: str
    case: str  # the worked case that it must agree with
    document: dict[str, Any]


@cache
def examples() -> dict[str, Example]:
    paths = sorted((path for path in files(__name__).iterdir() if path.name.endswith(".json")), key=lambda p: p.name)
    return {
        path.name.removesuffix(".json").partition("-")[2]: Example.model_validate_json(path.read_bytes())
        for path in paths
    }
