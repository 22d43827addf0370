"""Helpers with which each app's `demo` module builds its part of the example laboratory."""

from datetime import date, timedelta
from random import Random
from typing import NamedTuple

from django.utils import timezone

from labunc.accounts.models import Account
from labunc.calc.cases import Case, load_cases
from labunc.jobs import runner

MADE_UP = "Example, with made-up figures"


class Staff(NamedTuple):
    """One account for each role, and named after it."""

    analyst: Account
    qa: Account
    viewer: Account
    lims: Account
    admin: Account


def days_ago(days: int) -> date:
    """Return the date this many days before the laboratory's today."""
    return timezone.localdate() - timedelta(days)


def published(package: str, name: str) -> Case:
    """Return the worked case of this name from a `calc` package."""
    return next(case for case in load_cases(package) if case.id == name)


def scattered(seed: str, mean: float, sd: float, count: int, decimals: int) -> list[float]:
    """Return made-up, normally distributed measurements: the same for the same seed."""
    random = Random(seed)
    return [round(random.gauss(mean, sd), decimals) for _ in range(count)]


def finish_jobs() -> None:
    """Run all queued jobs now, in place of the worker, which has not started yet."""
    while job := runner.claim():
        runner.run(job)
