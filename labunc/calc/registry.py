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
    """Do nothing: this is the `Progress` of work that nobody follows."""


def new_seed() -> int:
    """Return a random seed that is short enough to be typed in again."""
    return secrets.randbelow(10**9)


def never(_given: object) -> bool:
    """Return False for any input: the `is_long` of a calculation that is always quick."""
    return False


def always(_given: object) -> bool:
    """Return True for any input: the `is_long` of a calculation that is always a job."""
    return True


@dataclass(frozen=True)
class Calculation(Generic[G, A]):
    """A registered calculation. Call it with plain data to validate that and get the answer."""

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
        """The first paragraph of the function's docstring, on one line."""
        docstring = self.function.__doc__ or ""
        first_paragraph = docstring.split("\n\n")[0]
        return " ".join(first_paragraph.split())

    @cached_property
    def reports_progress(self) -> bool:
        """Whether the function takes a `progress` callback."""
        return "progress" in signature(self.function).parameters

    @property
    def can_be_long(self) -> bool:
        """Whether any input could make this calculation a job."""
        return self.is_long is not never

    def prepared(self, data: dict[str, Any]) -> dict[str, Any]:
        """Check an input, and return it as a job keeps it.

        A seed is chosen now, so that a job run twice gives one answer.
        """
        given = self.read(data)
        with np.errstate(all="ignore"):
            self.precheck(given)
        needs_seed = hasattr(given, "seed") and given.seed is None
        if needs_seed:
            return data | {"seed": new_seed()}
        return data

    def read(self, data: object) -> G:
        """Return plain data as the input model, or raise a `Refusal` that names every bad field."""
        return validate(self.given, data)

    def run(self, given: G, progress: Progress = unwatched) -> A:
        """Return the answer to an input that is already validated. An overflow becomes a `Refusal`."""
        try:
            with np.errstate(all="ignore"):
                if self.reports_progress:
                    return self.function(given, progress)
                return self.function(given)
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
        given = next(iter(hints.values()))  # the type of the first parameter
        CALCULATIONS[name] = Calculation(name, title, given, hints["return"], function, is_long, precheck)
        return function

    return register
