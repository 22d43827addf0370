"""JSON documents: reading them safely, and fingerprinting them."""

import hashlib
import json
import math
import re
from collections.abc import Callable
from typing import Any

from labunc.calc.refusal import Refusal, join_path

MAX_BYTES = 20 * 2**20
MAX_DEPTH = 30
MAX_NAMES = 1000  # in one object; each unknown one would get a message of its own
MAX_VALUES = 2_000_000  # ten for each row of the longest table
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


class WrittenFloat(float):
    """A JSON number that remembers how it was written: 0.10 is a finer limit than 0.1."""

    def __init__(self, text: str) -> None:
        self.text = text


def read_json(content: bytes, parse_float: Callable[[str], float] = float) -> Any:
    """Parse JSON, or raise `Refusal`. What this returns can be stored in any database, and written as JSON again."""
    if len(content) > MAX_BYTES:
        raise Refusal("", f"This is larger than the limit of {MAX_BYTES // 2**20} MB.")
    if content.count(b",") >= MAX_VALUES:  # told before they are read, since each can cost a message as well
        raise Refusal("", f"This JSON holds more than {MAX_VALUES:,} values.")
    try:
        # It tells UTF-8, -16 and -32 apart.
        data = json.loads(content, object_pairs_hook=_without_repeats, parse_float=parse_float)
    except Refusal:
        raise
    except json.JSONDecodeError as error:
        raise Refusal("", f"This is not JSON: {error.msg} at line {error.lineno}, column {error.colno}.") from None
    except UnicodeDecodeError:
        raise Refusal("", "This is not JSON in UTF-8. Save it with that encoding.") from None
    except (RecursionError, ValueError):
        raise Refusal("", "This JSON is nested too deeply, or holds a number that is too long.") from None
    _check_storable(data, ())
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > MAX_NAMES:
        raise Refusal("", f"An object in this JSON has more than {MAX_NAMES:,} fields.")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise Refusal("", f"The field {name[:60]!a} is given twice in one object.")
            seen.add(name)
    return fields


def _check_storable(value: Any, path: tuple[str | int, ...]) -> None:
    if len(path) > MAX_DEPTH:
        raise Refusal("", f"This JSON is nested more than {MAX_DEPTH} levels deep.")
    if isinstance(value, float):
        if not math.isfinite(value):
            raise Refusal(join_path(*path), "Must be a finite number.")
    elif isinstance(value, str):
        if _UNSTORABLE.search(value):
            raise Refusal(join_path(*path), "Text cannot hold a NUL character or half a surrogate pair.")
    elif isinstance(value, dict):
        _check_storable("".join(value), path)  # the names of its fields
        for name, item in value.items():
            _check_storable(item, (*path, name))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check_storable(item, (*path, index))


def fingerprint(document: Any) -> str:
    """Return the SHA-256 of the document with its keys sorted and every number written as a float.

    PostgreSQL reorders keys and gives 1e22 back as a whole number; neither changes the fingerprint.
    """
    text = json.dumps(_canonical(document), sort_keys=True, separators=(",", ":"), ensure_ascii=False)
    return hashlib.sha256(text.encode()).hexdigest()


def _canonical(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _canonical(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_canonical(item) for item in value]
    if type(value) in (int, float):  # not isinstance, to which True is an int
        return value + 0.0  # unlike float(), this also turns −0.0 into 0.0
    return value
