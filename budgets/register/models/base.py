"""What the records of the register have in common."""

from decimal import Decimal
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from labunc.calc.units import UnitError, parse_unit
from labunc.records.models import Retirable
from labunc.records.names import name_key


def validate_unit(text: str) -> None:
    """Raise a ValidationError for text that is not a known unit."""
    try:
        parse_unit(text)
    except UnitError as error:
        raise ValidationError(str(error), code="unit") from None


def not_negative(number: Decimal) -> None:
    """Raise a ValidationError for a number below zero."""
    if number < 0:
        raise ValidationError(_("This cannot be negative."), code="negative")


def positive(number: Decimal) -> None:
    """Raise a ValidationError for zero or less."""
    if number <= 0:
        raise ValidationError(_("This must be greater than zero."), code="not-positive")


class Coded(Retirable):
    """A record that is known by the laboratory's own code. Codes that differ only in letter case are one code."""

    code = models.CharField(_("code"), max_length=50)
    code_key = models.TextField(unique=True, blank=True, editable=False)

    UNAUDITED = (*Retirable.UNAUDITED, "code_key")

    class Meta:
        abstract = True
        ordering = ["code_key"]

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.code_key = name_key(self.code)
        super().save(*args, **kwargs)

    @classmethod
    def with_code(cls, code: str) -> models.QuerySet[Self]:
        """Return the record that has this code in any letter case, as a queryset of one or none."""
        return cls._default_manager.filter(code_key=name_key(code))

    def clean(self) -> None:
        twin = self.with_code(self.code).exclude(pk=self.pk).first()
        if twin is None:
            return
        message = _("%(twin)s has this code.")
        if twin.retired:
            message = _("%(twin)s, now retired, has this code.")
        raise ValidationError({"code": message % {"twin": twin}})
