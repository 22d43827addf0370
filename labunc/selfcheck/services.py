"""Starting a self-check as a job, and keeping what it found."""

from typing import Any

from django.db import transaction

from labunc import __version__
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.audit import trail
from labunc.jobs import services as jobs
from labunc.jobs.models import Job
from labunc.laboratory.models import Laboratory
from labunc.selfcheck.models import Run
from labunc.selfcheck.outcome import Validation
from labunc.selfcheck.report import verdict

KIND = "selfcheck"


def latest_job() -> Job | None:
    return Job.objects.filter(kind=KIND).first()


@transaction.atomic
def start(actor: Account) -> Job:
    """Where one is under way, that one serves."""
    require(actor, Right.DRAFT)
    if (job := latest_job()) and job.is_unfinished:
        return job
    laboratory = Laboratory.current()
    trail.record(actor, "started a self-check", laboratory)
    return jobs.queue(actor, KIND, {}, laboratory)


def keep(job: Job, validation: Validation) -> dict[str, Any]:
    run = Run.objects.create(
        at=validation.at,
        run_by=job.owner,
        software_version=__version__,
        cases=validation.case_count,
        failures=validation.failure_count,
        outcome=validation.model_dump(mode="json"),
    )
    trail.record(job.owner, "ran", run, reason=verdict(run.cases, run.failures))
    return {"id": run.pk, "passed": run.passed, "cases": run.cases, "failures": run.failures}
