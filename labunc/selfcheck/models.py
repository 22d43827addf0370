"""The table of self-checks that have been run."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from labunc.selfcheck.outcome import Validation


class Run(models.Model):
    """A self-check that ran to its end. It is kept as it came out."""

    at = models.DateTimeField()
    run_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    software_version = models.CharField(max_length=30)
    cases = models.PositiveIntegerField()
    failures = models.PositiveIntegerField()
    outcome = models.JSONField()

    class Meta:
        verbose_name = "self-check"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Self-check {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("selfcheck:detail", args=[self.pk])

    @property
    def passed(self) -> bool:
        """Whether every worked case agreed."""
        return self.failures == 0

    @cached_property
    def validation(self) -> Validation:
        """The stored outcome, as a `Validation`."""
        return Validation.model_validate(self.outcome)
