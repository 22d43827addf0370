"""The list of calculations. Registering one gives its API route, schema, command and self-check."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from typing import Any, Generic, TypeVar, get_type_hints

import numpy as np
from pydantic import ValidationError

from labunc.calc.refusal import Refusal
from labunc.calc.schema import Answer, Given
from labunc.calc.validation import validate

G = TypeVar("G", bound=Given)
A = TypeVar("A", bound=Answer)
F = TypeVar("F", bound=Callable[..., Answer])

# Long work calls this between blocks with the fraction done. It raises to stop the work.
Progress = Callable[[float], None]


def unwatched(_fraction: float) -> None:
    """The `Progress` of work that nobody follows."""


def new_seed() -> int:
    return secrets.randbelow(10**9)


def never(_given: object) -> bool:
    return False


def always(_given: object) -> bool:
    return True


@dataclass(frozen=True)
class Calculation(Generic[G, A]):
    name: str
    title: str
    given: type[G]
    answer: type[A]
    function: Callable[..., A]
    # Whether this input takes too long for a request, and becomes a job.
    is_long: Callable[[G], bool] = never
    # Refuses what it can of long work, before a job is queued.
    precheck: Callable[[G], object] = never

    @property
    def summary(self) -> str:
        """The first paragraph of the function's docstring."""
        return " ".join((self.function.__doc__ or "").split("\n\n")[0].split())

    @cached_property
    def reports_progress(self) -> bool:
        return "progress" in signature(self.function).parameters

    @property
    def can_be_long(self) -> bool:
        return self.is_long is not never

    def prepared(self, data: dict[str, Any]) -> dict[str, Any]:
        """The input as a job keeps it. A seed is chosen now, so that a job run twice gives one answer."""
        given = self.read(data)
        with np.errstate(all="ignore"):
            self.precheck(given)
        return data | {"seed": new_seed()} if getattr(given, "seed", 0) is None else data

    def read(self, data: object) -> G:
        return validate(self.given, data)

    def run(self, given: G, progress: Progress = unwatched) -> A:
        try:
            with np.errstate(all="ignore"):
                return self.function(given, progress) if self.reports_progress else self.function(given)
        except (ArithmeticError, ValidationError) as error:  # an answer refuses to hold NaN or infinity
            raise Refusal("", "These figures are too large or too small to calculate with.") from error

    def __call__(self, data: object, progress: Progress = unwatched) -> A:
        return self.run(self.read(data), progress)


CALCULATIONS: dict[str, Calculation[Any, Any]] = {}


def calculation(
    name: str,
    title: str,
    *,
    is_long: Callable[[Any], bool] = never,
    precheck: Callable[[Any], object] = never,
) -> Callable[[F], F]:
    """Register a function from an input model to an answer model; its annotations name the two."""

    def register(function: F) -> F:
        hints = get_type_hints(function)
        given = next(iter(hints.values()))
        CALCULATIONS[name] = Calculation(name, title, given, hints["return"], function, is_long, precheck)
        return function

    return register
