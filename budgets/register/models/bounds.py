"""The bounds beyond which a method's results are doubted."""

from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from budgets.register.models.base import not_negative, positive
from labunc.records.fields import TypedDecimalField


class Bounds(NamedTuple):
    """A method's bounds, with the defaults where it sets none."""

    doubt_below_zero: Decimal | None = None  # by default it follows from the LOQ, the LOD or the limit
    doubt_replicates: Decimal = Decimal(2)
    doubt_recovery_low: Decimal = Decimal(20)
    doubt_recovery_high: Decimal = Decimal(200)
    doubt_own_U: Decimal = Decimal(3)
    doubt_input: Decimal = Decimal(100)


def above_one(factor: Decimal) -> None:
    """Raise a ValidationError for a factor of 1 or less."""
    if factor <= 1:
        raise ValidationError(_("This must be greater than 1."), code="not-above-one")


class Bounded(models.Model):
    """The fields in which a method sets its own bounds."""

    doubt_below_zero = TypedDecimalField(
        _("furthest below zero"),
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("In the method's unit. If empty, the LOQ, three times the LOD, or else the limit."),
    )
    doubt_replicates = TypedDecimalField(
        _("widest range of replicates, in multiples of U"),
        null=True,
        blank=True,
        validators=[positive],
        help_text=_("2 if empty. It counts only where one replicate alone would not pass."),
    )
    doubt_recovery_low = TypedDecimalField(
        _("lowest recovery, %"), null=True, blank=True, validators=[not_negative], help_text=_("20 if empty.")
    )
    doubt_recovery_high = TypedDecimalField(
        _("highest recovery, %"), null=True, blank=True, validators=[positive], help_text=_("200 if empty.")
    )
    doubt_own_U = TypedDecimalField(
        _("largest factor between a sender's U and the approved U"),
        null=True,
        blank=True,
        validators=[above_one],
        help_text=_("3 if empty."),
    )
    doubt_input = TypedDecimalField(
        _("factor from its approved value at which a mass or volume is doubted"),
        null=True,
        blank=True,
        validators=[above_one],
        help_text=_("100 if empty. An input's plausible range, in the budget, comes first."),
    )

    class Meta:
        abstract = True

    @property
    def bounds(self) -> Bounds:
        """The bounds in force: the method's own, and the defaults for the rest."""
        own = {name: getattr(self, name) for name in Bounds._fields if getattr(self, name) is not None}
        return Bounds(**own)

    def check_bounds(self) -> None:
        """Refuse a range of recoveries that is empty, or is typed as fractions."""
        bounds = self.bounds
        if not all(isinstance(end, Decimal) for end in (bounds.doubt_recovery_low, bounds.doubt_recovery_high)):
            return  # the field itself has been refused
        if bounds.doubt_recovery_low >= bounds.doubt_recovery_high:
            message = _("This must be above the lowest recovery, %s.") % f"{bounds.doubt_recovery_low:f} %"
            raise ValidationError({"doubt_recovery_high": message})
        if bounds.doubt_recovery_high <= 2:
            raise ValidationError({"doubt_recovery_high": _("Give it in percent, as in 120, and not as a fraction.")})
