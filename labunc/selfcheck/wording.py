"""The figures of a worked case, and their places in the answer, as a person reads them."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel

from labunc.calc.rounding import plain
from labunc.calc.text import shortened

DIGITS = 9  # as many as any source prints
NAMING_FIELDS = ("symbol", "lab")
MOST_LETTERS = 300


def label(answer: type[BaseModel], expected: Any, path: str) -> str:
    """`inputs.0.u` becomes “Inputs › m › u”."""
    words, models = [], [answer]
    for key in path.split(".") if path else []:
        if isinstance(expected, list) and key.isdigit():
            expected = expected[int(key)]
            row = expected if isinstance(expected, dict) else {}
            words.append(next((str(row[name]) for name in NAMING_FIELDS if name in row), str(int(key) + 1)))
            continue
        expected = expected.get(key) if isinstance(expected, dict) else None
        field = next((model.model_fields[key] for model in models if key in model.model_fields), None)
        words.append((field and field.title) or key.replace("_", " "))
        models = list(_models_in(field.annotation)) if field else []
    return " › ".join(words) or "Outcome"


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for part in get_args(annotation):
        yield from _models_in(part)


def figure(value: Any, like: Any = None) -> str:
    """Of an object, only the fields that `like` names are shown."""
    match value:
        case None | []:
            return "none"
        case bool():
            return "yes" if value else "no"
        case int():
            return str(value)
        case float():
            return plain(value, DIGITS)
        case {"about": centre, "within": margin}:
            return f"{figure(centre)} ± {figure(margin)}"
        case {"lacks": unwanted}:
            return f"no {figure(unwanted)}"
        case dict():
            shown = like if isinstance(like, dict) and like.keys() <= value.keys() else value
            text = ", ".join(figure(value[name]) for name in shown)
        case list():
            text = "; ".join(figure(item, like) for item in value)
        case _:
            text = str(value)
    return shortened(text, MOST_LETTERS)
