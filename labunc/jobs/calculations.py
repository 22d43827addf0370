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
    """Input that is plainly bad is refused now, and not by a failed job."""
    return queue(actor, KIND, {"name": calculation.name, "input": calculation.prepared(data)}, subject)


def calculate(job: Job, progress: Progress) -> Any:
    return CALCULATIONS[job.payload["name"]](job.payload["input"], progress).model_dump(mode="json")
