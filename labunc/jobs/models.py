import uuid
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.db.models.functions import Now

from labunc.accounts.roles import Right, may


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)
SILENCE = timedelta(seconds=7 * settings.HEARTBEAT_SECONDS)  # for this long, and a worker is given up for dead


def subject_key(record: models.Model) -> str:
    return f"{record._meta.label_lower}:{record.pk}"


class JobQuerySet(models.QuerySet["Job"]):
    def unfinished(self) -> "JobQuerySet":
        return self.filter(status__in=UNFINISHED)

    def about(self, record: models.Model) -> "JobQuerySet":
        return self.filter(subject=subject_key(record))

    def visible_to(self, account: object) -> "JobQuerySet":
        """A free-standing calculation is its owner's alone; work on a record is for all who read records."""
        own = models.Q(owner=account, subject="")
        return self.filter(own | ~models.Q(subject="") if may(account, Right.READ) else own)


class Job(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    kind = models.CharField(max_length=50)  # names its handler
    payload = models.JSONField()
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    subject = models.CharField(max_length=150, blank=True, db_index=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    progress = models.FloatField(default=0)
    result = models.JSONField(null=True)
    error = models.TextField(blank=True)
    # Also the claim: a worker that was given up for dead no longer matches, and cannot write.
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"{self.kind} {self.pk}"

    @property
    def is_unfinished(self) -> bool:
        return self.status in UNFINISHED


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        """By the database's clock, which is the only one that all computers share."""
        return self.filter(seen_at__gt=Now() - SILENCE)


class Worker(models.Model):
    """A process that runs jobs. It reports to the database, so it is seen when idle, and when the broker is away."""

    id = models.UUIDField(primary_key=True)
    host = models.CharField(max_length=255)
    process = models.PositiveBigIntegerField()
    data_folder = models.TextField(blank=True)  # of a worker that is embedded in `labunc serve`
    slots = models.PositiveIntegerField()
    started_at = models.DateTimeField()
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    class Meta:
        ordering = ["started_at"]

    def __str__(self) -> str:
        return f"{self.host}, process {self.process}"
