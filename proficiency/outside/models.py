"""The laboratory's results in external proficiency tests, their signals, and the budgets drafted from them."""

from decimal import Decimal

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.models import Budget
from budgets.register.models import Method
from labunc.calc.validation import validate
from labunc.records.documents import fingerprint
from labunc.records.fields import TypedDecimalField
from labunc.records.models import Retirable
from labunc.records.names import name_key
from proficiency.calc.record import OwnEntry

FIGURES = tuple(OwnEntry.model_fields)
ENTERED = ("method", "scheme", "round", "date", "item", "analyte", "unit", *FIGURES)


class OutsideResult(Retirable):
    """One of the laboratory's own results in someone else's scheme. A retired one is called withdrawn."""

    method = models.ForeignKey(Method, models.PROTECT, related_name="outside_results", verbose_name=_("method"))
    scheme = models.CharField(_("scheme"), max_length=100)
    round = models.CharField(_("round"), max_length=100, blank=True)
    date = models.DateField(_("date"))
    item = models.CharField(_("test item"), max_length=100, blank=True, help_text=_("Where the round has several."))
    analyte = models.CharField(_("analyte"), max_length=200)
    unit = models.CharField(_("unit"), max_length=50, blank=True, help_text=_("Empty for the method's unit."))
    result = TypedDecimalField(_("our result"))
    U = TypedDecimalField(
        _("our expanded uncertainty U"), null=True, blank=True, help_text=_("Empty for the method's approved U.")
    )
    k = TypedDecimalField(_("coverage factor k"), null=True, blank=True, help_text=_("Empty for 2."))
    assigned = TypedDecimalField(_("assigned value"))
    u_assigned = TypedDecimalField(
        _("its standard uncertainty"),
        null=True,
        blank=True,
        help_text=_("Empty for 1.25 × robust sd / √participants."),
    )
    robust_sd = TypedDecimalField(_("robust sd"), null=True, blank=True, help_text=_("Between the participants."))
    robust_sd_percent = TypedDecimalField(
        _("relative robust sd, %"), null=True, blank=True, help_text=_("Instead, in percent of the assigned value.")
    )
    participants = models.PositiveIntegerField(_("participants"), null=True, blank=True)
    sigma = TypedDecimalField(_("sigma"), null=True, blank=True, help_text=_("Empty for the robust sd."))
    sigma_percent = TypedDecimalField(
        _("relative sigma, %"), null=True, blank=True, help_text=_("Instead, in percent of the assigned value.")
    )
    analyte_key = models.TextField(blank=True, editable=False)
    # Which result this is, whatever its figures.
    identity = models.CharField(max_length=64, blank=True, editable=False)
    # Its `content` when it was entered, by which a file's row is known again after a correction.
    first_content = models.CharField(max_length=64, blank=True, editable=False)

    UNAUDITED = (*Retirable.UNAUDITED, "analyte_key", "identity", "first_content")

    class Meta:
        verbose_name = _("outside result")
        ordering = ["date", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["identity"], condition=models.Q(retired=False), name="one_outside_result")
        ]

    def __str__(self) -> str:
        return f"{self.analyte}, {self.occasion}"

    def get_absolute_url(self) -> str:
        return reverse("outside:result", args=[self.pk])

    @property
    def round_name(self) -> str:
        """The scheme and its round, such as "PT-FV 24"."""
        return f"{self.scheme} {self.round}".strip()

    @property
    def occasion(self) -> str:
        """The round's name, with the test item if there is one."""
        if self.item:
            return f"{self.round_name} ({self.item})"
        return self.round_name

    @property
    def content(self) -> str:
        """A fingerprint of the result's identity, unit and figures. Trailing zeros do not change it."""
        return fingerprint([self.identity, self.unit, self._figures()])

    def set_keys(self) -> None:
        """Fill in `analyte_key` and `identity` from what was entered."""
        self.analyte_key = name_key(self.analyte)
        names = map(name_key, (self.scheme, self.round, self.item, self.analyte))
        self.identity = fingerprint([self.method_id, self.date.isoformat(), *names])

    def entry(self, **instead: float) -> OwnEntry:
        """Return the figures as the input for scoring, with those in `instead` replacing the stored ones."""
        return validate(OwnEntry, self._figures() | instead)

    def _figures(self) -> dict[str, float]:
        figures = {}
        for name in FIGURES:
            figure = getattr(self, name)
            if isinstance(figure, Decimal):
                figures[name] = float(figure)
            elif figure is not None:
                # The count of participants stays an integer: stored fingerprints depend on it.
                figures[name] = figure
        return figures


OPEN = models.Q(retired=False, signed_at=None)


class SignalQuerySet(models.QuerySet["Signal"]):
    """The queries that lists of signals share."""

    def open(self) -> "SignalQuerySet":
        """Keep the signals that still apply and are not signed off."""
        return self.filter(OPEN)

    def for_lists(self) -> "SignalQuerySet":
        """Fetch the related rows that a list shows, in the same query."""
        return self.select_related("result__method", "signed_by")


class Signal(Retirable):
    """Something in the scores that needs a corrective action. It is retired when a correction takes its cause away."""

    class Kind(models.TextChoices):
        ACTION = "action", _("Action signal")
        TWO_WARNINGS = "two-warnings", _("Two warnings in a row")
        RUN = "run", _("Run on one side")

    class Status(models.TextChoices):
        NEEDS_NOTE = "needs-note", _("Needs a note")
        NOTED = "noted", _("Awaits sign-off")
        SIGNED_OFF = "signed-off", _("Signed off")
        LAPSED = "lapsed", _("No longer applies")

    result = models.ForeignKey(OutsideResult, models.PROTECT, related_name="signals", editable=False)  # the last one
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, editable=False)
    message = models.TextField(_("finding"), editable=False)
    involved = models.JSONField(default=list, editable=False)  # the ids of its results
    note = models.TextField(_("corrective action"), max_length=5000, blank=True)
    writers = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+", editable=False)
    signed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", editable=False)
    signed_at = models.DateTimeField(null=True, editable=False)
    sign_off_comment = models.TextField(blank=True, editable=False)

    # The audit entry of the sign-off says who, when and why.
    UNAUDITED = (*Retirable.UNAUDITED, "involved", "signed_by", "signed_at", "sign_off_comment")

    objects = SignalQuerySet.as_manager()

    class Meta:
        verbose_name = _("signal")
        ordering = ["-result__date", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["result", "kind"], condition=models.Q(retired=False), name="one_signal_of_a_kind"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.result}"

    def get_absolute_url(self) -> str:
        return reverse("outside:signal", args=[self.pk])

    @property
    def status(self) -> Status:
        """How far the corrective action has come."""
        if self.retired:
            return self.Status.LAPSED
        if self.signed_at:
            return self.Status.SIGNED_OFF
        if self.note:
            return self.Status.NOTED
        return self.Status.NEEDS_NOTE

    @property
    def is_open(self) -> bool:
        """Whether the signal still applies and is not signed off."""
        return not (self.retired or self.signed_at)


class Drafting(models.Model):
    """The choices with which a budget was drafted from outside results. The next drafting starts from them."""

    budget = models.ForeignKey(Budget, models.PROTECT, related_name="+")
    choices = models.JSONField()
    summary = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary
