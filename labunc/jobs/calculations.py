"""A registered calculation, run as a job."""

from typing import Any

from django.db import models

from labunc.accounts.models import Account
from labunc.calc.registry import CALCULATIONS, Calculation, Progress
from labunc.jobs.models import Job
from labunc.jobs.services import queue

KIND = "calculation"


def queue_calculation(
    actor: Account, calculation: Calculation[Any, Any], data: Any, subject: models.Model | None = None
) -> Job:
    """Queue a calculation as a job. Input that is plainly bad is refused now, and not by a failed job."""
    payload = {"name": calculation.name, "input": calculation.prepared(data)}
    return queue(actor, KIND, payload, subject)


def calculate(job: Job, progress: Progress) -> Any:
    """Run the job's calculation, and return its answer as JSON data."""
    calculation = CALCULATIONS[job.payload["name"]]
    answer = calculation(job.payload["input"], progress)
    return answer.model_dump(mode="json")
