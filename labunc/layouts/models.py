"""The record of a remembered layout."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from labunc.records.models import Retirable
from labunc.records.names import name_key

LONGEST_NAME = 100


class RememberedLayout(Retirable):
    """The answers that were given about a table, under a name. A retired one is called forgotten."""

    name = models.CharField(_("name"), max_length=LONGEST_NAME)
    key = models.TextField(blank=True, editable=False)
    headers = models.JSONField(_("headers"), editable=False)
    # The columns of the import, as [name, title], and the fingerprint of those that it cannot do without.
    columns = models.JSONField(editable=False)
    purpose = models.CharField(max_length=64, editable=False, db_index=True)
    page = models.CharField(_("remembered on"), max_length=200, editable=False)
    arrangement = models.CharField(_("arrangement"), max_length=200, blank=True, editable=False)  # its title
    # By the fields of `labunc.tables.Options`: how the file was opened, and what holds for every table like it.
    answers = models.JSONField(_("answers"), default=dict, blank=True, editable=False)
    precedents = models.JSONField(default=list, blank=True, editable=False)  # see answers.py
    description = models.JSONField(_("how it is read"), default=list, blank=True, editable=False)  # sentences

    UNAUDITED = (*Retirable.UNAUDITED, "key", "columns", "purpose", "arrangement", "answers", "precedents")

    class Meta:
        verbose_name = _("remembered layout")
        ordering = ["key", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["key"], condition=models.Q(retired=False), name="one_layout_of_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = name_key(self.name)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("layouts:detail", args=[self.pk])

    def clean(self) -> None:
        if not self.name.isprintable():
            raise ValidationError({"name": _("Write the name in plain characters.")})
        namesake = RememberedLayout.named(self.name)
        if namesake and namesake.pk != self.pk and not self.retired:
            raise ValidationError({"name": _("Another remembered layout has this name. Choose another.")})

    @classmethod
    def named(cls, name: str) -> "RememberedLayout | None":
        """Return the layout in use under this name, or None."""
        if "\0" in name:  # PostgreSQL cannot look it up
            return None
        return cls.objects.filter(retired=False, key=name_key(name)).first()
