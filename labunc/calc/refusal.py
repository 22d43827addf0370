"""How input that has no answer is turned down: by field, with the cause."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Fault(NamedTuple):
    """What is wrong with one field. The path is dotted (`inputs.0.unit`); empty means the whole input."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


def join_path(*parts: str | int) -> str:
    return ".".join(str(part) for part in parts if part != "")


class Refusal(ValueError):
    """Input that cannot be answered. Pages show each fault beside its field; the API answers 400."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(path, message)
        self.faults = [Fault(path, message)]

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        first, *others = faults
        refusal = cls(*first)
        refusal.faults += others
        return refusal

    def __str__(self) -> str:
        return "; ".join(map(str, self.faults))


class within:
    """A context that places the faults of a nested input under its path in the outer one."""

    def __init__(self, *prefix: str | int) -> None:
        self.prefix = prefix

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, Refusal):
            error.faults = [Fault(join_path(*self.prefix, path), message) for path, message in error.faults]


def quoted(text: object, limit: int = 60) -> str:
    """What the user typed, fit to stand in a message."""
    shown = "".join(char if char.isprintable() else " " for char in str(text)[: limit + 1])
    return f"“{shown[:limit]}…”" if len(shown) > limit else f"“{shown}”"
