"""What instruments, reference materials and glassware have in common: dated evidence that falls due."""

from datetime import date, timedelta
from typing import Any, ClassVar, Protocol, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from budgets.register.models.base import Coded
from labunc.records.models import Retirable

SOON = timedelta(days=30)


class Evidence(Retirable):
    """A certificate or a verification. Retired, it is withdrawn, and the one before it is in force again."""

    dated = models.DateField(_("date"))
    due = models.DateField(_("due date"), help_text=_("The last day on which it holds."))

    class Meta:
        abstract = True
        ordering = ["-dated", "-pk"]

    def get_absolute_url(self) -> str:
        return self.equipment.get_absolute_url()

    @property
    def equipment(self) -> "Equipment":
        """The instrument, material or item of glassware that this is evidence for."""
        raise NotImplementedError

    def clean(self) -> None:
        # One dated ahead would come into force overnight, with no change for budgets to be flagged by.
        if self.dated and self.dated > timezone.localdate():
            raise ValidationError({"dated": _("This date is in the future.")})
        if self.dated and self.due and self.due < self.dated:
            raise ValidationError({"due": _("This cannot be before the date above.")})


E = TypeVar("E", bound=Evidence, covariant=True)


class _HasEvidence(Protocol[E]):
    @property
    def evidence(self) -> models.QuerySet[E]: ...


class Equipment(Coded):
    """An instrument, a reference material or an item of glassware."""

    # That of the evidence in force. The services keep it, so that lists can filter by it.
    due = models.DateField(_("due date"), null=True, blank=True, editable=False, db_index=True)
    first_code = models.CharField(max_length=50, blank=True, editable=False)

    NOUN: ClassVar[str]
    UNAUDITED = (*Coded.UNAUDITED, "first_code")

    class Meta(Coded.Meta):
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self.first_code:
            self.first_code = self.code
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def evidence(self) -> models.QuerySet[Evidence]:
        """Its certificates or verifications, the latest first."""
        raise NotImplementedError

    def in_force(self: _HasEvidence[E]) -> E | None:
        """Return the latest certificate or verification that has not been withdrawn."""
        # Chosen here and not by the database, so that a list can fetch all its rows' evidence at once.
        for evidence in self.evidence:
            if not evidence.retired:
                return evidence
        return None

    @property
    def shared_label(self) -> str:
        """The label of its calibration effect. Approved budgets hold this text, so a new code must not change it."""
        return f"{self.first_code} ({self.NOUN} {self.pk})"

    @property
    def is_overdue(self) -> bool:
        """Whether the due date has passed."""
        return self.due is not None and self.due < timezone.localdate()

    @property
    def is_due_soon(self) -> bool:
        """Whether it is overdue, or due within 30 days."""
        return self.due is not None and self.due <= last_day_of_soon()


def last_day_of_soon() -> date:
    """Return the last due date that counts as soon."""
    return timezone.localdate() + SOON
