"""How input that has no answer is turned down: by field, with the cause."""

from collections.abc import Iterable
from typing import NamedTuple, Self

REQUIRED = "This is required."


class Fault(NamedTuple):
    """What is wrong with one field. The path is dotted (`inputs.0.unit`); empty means the whole input."""

    path: str
    message: str

    @property
    def is_missing(self) -> bool:
        """Whether the field was left empty. Such a fault's message is `REQUIRED`, with any advice after it."""
        return self.message.startswith(REQUIRED)

    def __str__(self) -> str:
        if self.path:
            return f"{self.path}: {self.message}"
        return self.message


def join_path(*parts: str | int) -> str:
    """Return the dotted path of a field from its parts, without the empty ones.

    >>> join_path("", "inputs", 0, "unit")
    'inputs.0.unit'
    """
    return ".".join(str(part) for part in parts if part != "")


class Refusal(ValueError):
    """Input that cannot be answered. Pages show each fault beside its field; the API answers 400."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(path, message)
        self.faults = [Fault(path, message)]

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        """Return one refusal that carries one or more faults."""
        first, *others = faults
        refusal = cls(*first)
        refusal.faults += others
        return refusal

    def __str__(self) -> str:
        return "; ".join(map(str, self.faults))


class within:
    """A context that places the faults of a nested input under its path in the outer one.

    Inside `with within("inputs", 0):`, a refusal of `unit` becomes one of `inputs.0.unit`.
    """

    def __init__(self, *prefix: str | int) -> None:
        self.prefix = prefix

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, Refusal):
            error.faults = [Fault(join_path(*self.prefix, path), message) for path, message in error.faults]


def quoted(text: object, limit: int = 60) -> str:
    """Return what the user typed, fit to stand in a message: in quotes, cut short, and with no control characters."""
    typed = str(text)
    shown = "".join(char if char.isprintable() else " " for char in typed[:limit])
    if len(typed) > limit:
        shown += "…"
    return f"“{shown}”"
