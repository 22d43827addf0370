"""Queueing and cancelling."""

from typing import Any

from django.db import models, transaction
from django.db.models.functions import Now

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.errors import Conflict, TooBusy
from labunc.jobs.broker import announce
from labunc.jobs.models import Job, Status, subject_key
from labunc.records.services import locked

MAX_UNFINISHED = 10


@transaction.atomic
def queue(actor: Account, kind: str, payload: Any, subject: models.Model | None = None) -> Job:
    """Create a job for the handler `kind`, and tell a worker once the transaction commits.

    `subject` is the record that it works on. Raise `TooBusy` if the actor has too many unfinished jobs.
    """
    require(actor, Right.CALCULATE)
    owner = locked(actor)  # so that two requests at once cannot both pass the count
    if Job.objects.filter(owner=owner).unfinished().count() >= MAX_UNFINISHED:
        raise TooBusy(f"You have {MAX_UNFINISHED} unfinished jobs. Wait for one of them, or cancel one.")
    key = subject_key(subject) if subject else ""
    job = Job.objects.create(kind=kind, payload=payload, owner=actor, subject=key)
    transaction.on_commit(announce)
    return job


def cancel(actor: Account, job: Job) -> Job:
    """Cancel a job that has not finished. The worker notices between two blocks of its work."""
    if job.owner_id != actor.pk:
        right = Right.DRAFT if job.subject else Right.ADMINISTER
        require(actor, right)
    Job.objects.filter(pk=job.pk).unfinished().update(status=Status.CANCELLED, finished_at=Now())
    job.refresh_from_db()
    if job.status != Status.CANCELLED:
        raise Conflict("This job has already finished.")
    return job
