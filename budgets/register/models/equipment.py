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
    # That of the evidence in force. The services keep it, so that lists can filter by it.
    due = models.DateField(_("due date"), null=True, blank=True, editable=False, db_index=True)
    first_code = models.CharField(max_length=50, blank=True, editable=False)

    NOUN: ClassVar[str]
    UNAUDITED = (*Coded.UNAUDITED, "first_code")

    class Meta(Coded.Meta):
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.first_code = self.first_code or self.code
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def evidence(self) -> models.QuerySet[Evidence]:
        """The latest first."""
        raise NotImplementedError

    def in_force(self: _HasEvidence[E]) -> E | None:
        """Chosen here and not by the database, so that a list can fetch all its rows' evidence at once."""
        return next((evidence for evidence in self.evidence if not evidence.retired), None)

    @property
    def shared_label(self) -> str:
        """Names its calibration effect. Approved budgets hold this text, so a new code must not change it."""
        return f"{self.first_code} ({self.NOUN} {self.pk})"

    @property
    def is_overdue(self) -> bool:
        return self.due is not None and self.due < timezone.localdate()

    @property
    def is_due_soon(self) -> bool:
        return self.due is not None and self.due <= last_day_of_soon()


def last_day_of_soon() -> date:
    return timezone.localdate() + SOON
