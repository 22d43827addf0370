"""Other names for analytes."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from compliance.calc.substances import can_stand_together, spelling
from compliance.specifications.fields import key_of
from labunc.records.models import Retirable


class Alias(Retirable):
    """A name under which a LIMS or a file gives an analyte. It holds for every specification and method."""

    name = models.CharField(_("alias"), max_length=200, help_text=_("As a LIMS or a file has it, such as PB208."))
    key = models.TextField(blank=True, editable=False)
    analyte = models.CharField(
        _("analyte"), max_length=200, help_text=_("As the specifications and methods have it, such as Lead.")
    )

    UNAUDITED = (*Retirable.UNAUDITED, "key")

    class Meta:
        verbose_name = _("alias")
        ordering = ["key", "pk"]
        indexes = [models.Index(fields=["key"], name="alias_by_key")]
        constraints = [
            models.UniqueConstraint(fields=["name"], condition=models.Q(retired=False), name="one_alias_of_a_name")
        ]

    def __str__(self) -> str:
        return f"{self.name} → {self.analyte}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.key = key_of(self.name)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("compliance:alias", args=[self.pk])

    def clean(self) -> None:
        """Refuse an alias for itself, or one whose name another in use has."""
        if self.retired or "\0" in self.name:
            return
        if self.name and spelling(self.name) == spelling(self.analyte):
            raise ValidationError({"analyte": _("This is the alias itself. Give the name that it stands for.")})
        for twin in Alias.objects.filter(key=key_of(self.name), retired=False).exclude(pk=self.pk):
            if not can_stand_together(self.name, twin.name):
                raise ValidationError({"name": _("There is such an alias already: %s.") % twin})
