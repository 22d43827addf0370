"""The abstract models of everything that people edit."""

from typing import ClassVar

from django.db import models


class Record(models.Model):
    """Something that people edit. Each save raises `version`, so that nobody overwrites a change unseen."""

    version = models.PositiveIntegerField(default=0, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    UNAUDITED: ClassVar[tuple[str, ...]] = ("version", "created_at", "updated_at")

    class Meta:
        abstract = True


class Retirable(Record):
    """A record that others may rely on. It is retired instead of deleted, and is then no longer offered."""

    retired = models.BooleanField(default=False, editable=False)

    class Meta:
        abstract = True
