"""Claiming a job and running it, so that it finishes once however often it is started."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models.functions import Now

from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.http.outages import outage
from labunc.jobs.handlers import HANDLERS
from labunc.jobs.models import Job, JobQuerySet, Status
from labunc.laboratory.models import Laboratory

logger = logging.getLogger(__name__)

REPORT_SECONDS = 0.2
DEADLINE_SECONDS = settings.JOB_DEADLINE_SECONDS
TOO_LONG = f"The job was stopped after {DEADLINE_SECONDS // 60} minutes. Ask for less."


class _Withdrawn(Exception):
    """The job was cancelled, or handed to another worker."""


def claim() -> Job | None:
    """The oldest queued job, now running; of two workers that reach for it, one gets it."""
    while job := Job.objects.filter(status=Status.QUEUED).order_by("created_at").first():
        waiting = Job.objects.filter(pk=job.pk, status=Status.QUEUED, attempts=job.attempts)
        job.status, job.attempts = Status.RUNNING, job.attempts + 1
        if waiting.update(status=job.status, attempts=job.attempts, heartbeat_at=Now()):
            return job
    return None


def run(job: Job) -> None:
    mine = Job.objects.filter(pk=job.pk, status=Status.RUNNING, attempts=job.attempts)
    started = time.monotonic()
    try:
        handler = HANDLERS[job.kind]
        Laboratory.current().activate()
        with _heartbeat(mine):
            outcome = handler.work(job, _Reporter(mine))
            with transaction.atomic():
                if mine.update(status=Status.DONE, progress=1, finished_at=Now()):
                    Job.objects.filter(pk=job.pk).update(result=handler.keep(job, outcome))
        logger.info("Job %s took %.1f s, at attempt %d.", job, time.monotonic() - started, job.attempts)
    except _Withdrawn:
        pass
    except (Refusal, Conflict, TimeoutError) as error:
        _fail(mine, str(error))
    except MemoryError:
        _fail(mine, "The job needs more memory than the worker has. Ask for less.")
    except Exception as error:
        if isinstance(error, Error) and outage(error):
            raise  # not the job's fault: its heartbeat stops, and it is queued again
        logger.exception("Job %s failed.", job)
        _fail(mine, outage(error) or "An unexpected error; the server's log has it.")


def _fail(mine: JobQuerySet, reason: str) -> None:
    mine.update(status=Status.FAILED, error=reason, finished_at=Now())


class _Reporter:
    """The job's `Progress`. It keeps the deadline too, since the embedded worker ignores Celery's limits."""

    def __init__(self, mine: JobQuerySet) -> None:
        self.mine = mine
        self.started = self.reported = time.monotonic()

    def __call__(self, fraction: float) -> None:
        now = time.monotonic()
        if now - self.started > DEADLINE_SECONDS:
            raise TimeoutError(TOO_LONG)
        if now - self.reported >= REPORT_SECONDS:
            self.reported = now
            if not self.mine.update(progress=min(fraction, 1)):
                raise _Withdrawn


@contextmanager
def _heartbeat(mine: JobQuerySet) -> Iterator[None]:
    """In a thread of its own, so that a long step without progress does not look like a death."""
    finished, deadline = threading.Event(), time.monotonic() + DEADLINE_SECONDS

    def beat() -> None:
        while not finished.wait(settings.HEARTBEAT_SECONDS):
            try:
                if time.monotonic() > deadline:  # in a step that may never end
                    _fail(mine, TOO_LONG)
                mine.update(heartbeat_at=Now())
            except Error:
                connection.close()
        connection.close()

    thread = threading.Thread(target=beat, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
