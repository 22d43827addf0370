"""The kinds of job. An app adds its own in its hooks.py."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from labunc.calc.registry import Progress
from labunc.jobs.models import Job


def as_it_is(job: Job, outcome: Any) -> Any:
    return outcome


@dataclass(frozen=True)
class Handler:
    # Does the work and writes nothing, since it may be run again after a crash.
    work: Callable[[Job, Progress], Any]
    # Stores the outcome and returns the job's JSON result. It runs once, in the transaction that ends the job.
    keep: Callable[[Job, Any], Any] = as_it_is


HANDLERS: dict[str, Handler] = {}
