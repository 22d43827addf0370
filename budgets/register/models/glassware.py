"""The catalogue of volumetric glassware, the laboratory's own items, and their verifications."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.register import citations
from budgets.register.models.base import positive
from budgets.register.models.equipment import Equipment, Evidence
from budgets.stored import Document, StoredVerification
from labunc.calc.decimals import at_most
from labunc.records.fields import TypedDecimalField
from labunc.records.models import Retirable
from labunc.records.names import name_key
from labunc.web.schema_forms import in_words


class GlasswareType(Retirable):
    """A line of the catalogue."""

    class Kind(models.TextChoices):
        FLASK = "flask", _("Flask")
        PIPETTE = "pipette", _("One-mark pipette")
        GRADUATED_PIPETTE = "graduated-pipette", _("Graduated pipette")
        PISTON_PIPETTE = "piston-pipette", _("Piston pipette")
        BURETTE = "burette", _("Burette")
        CYLINDER = "cylinder", _("Cylinder")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    variant = models.CharField(_("variant"), max_length=100, blank=True, help_text=_("Such as wide neck."))
    nominal = TypedDecimalField(_("nominal volume, mL"), validators=[positive])
    accuracy_class = models.CharField(_("class"), max_length=10, blank=True)
    standard = models.CharField(_("standard or maker"), max_length=100, blank=True)
    tolerance = TypedDecimalField(_("tolerance, ± mL"), validators=[positive])
    random_error = TypedDecimalField(
        _("random error, mL"),
        null=True,
        blank=True,
        validators=[positive],
        help_text=_("The largest permitted standard deviation, as stated for piston pipettes."),
    )
    # Which line of glassware.csv this began as, however the laboratory has corrected it since.
    starter_key = models.TextField(null=True, blank=True, unique=True, editable=False)

    UNAUDITED = (*Retirable.UNAUDITED, "starter_key")

    class Meta:
        verbose_name = _("type of glassware")
        ordering = ["kind", Cast("nominal", models.FloatField()).asc(), "accuracy_class", "variant", "-standard", "pk"]

    def __str__(self) -> str:
        if self.standard:
            return f"{self.name} ({self.standard})"
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("register:glassware-type", args=[self.pk])

    @property
    def name(self) -> str:
        """The type in words, such as "100 mL flask, class A"."""
        volume = self.nominal
        unit = "mL"
        if self.kind == self.Kind.PISTON_PIPETTE and volume <= 1:
            volume = volume * 1000
            unit = "µL"
        parts = [f"{volume.normalize():f} {unit} {self.get_kind_display().lower()}"]
        if self.variant:
            parts.append(self.variant)
        if self.accuracy_class:
            parts.append(_("class %s") % self.accuracy_class)
        return ", ".join(parts)

    @property
    def has_one_mark(self) -> bool:
        """Whether it measures only its nominal volume, and has no scale."""
        return self.kind in (self.Kind.FLASK, self.Kind.PIPETTE)

    def clean(self) -> None:
        if self.nominal is None or self.nominal <= 0:
            return
        for name in ("tolerance", "random_error"):
            error = getattr(self, name)
            if error and error >= self.nominal:
                raise ValidationError({name: _("This must be less than the nominal volume. Both are in mL.")})
        others = GlasswareType.objects.filter(kind=self.kind).exclude(pk=self.pk)
        if any(name_key(str(other)) == name_key(str(self)) for other in others):
            raise ValidationError({"nominal": _("The catalogue already has %s. Correct that one.") % self})


class GlasswareItem(Equipment):
    """One flask or pipette, marked with its code."""

    type = models.ForeignKey(GlasswareType, models.PROTECT, related_name="items", verbose_name=_("type"))
    serial_number = models.CharField(_("serial or batch number"), max_length=100, blank=True)

    NOUN = "glassware"

    class Meta(Equipment.Meta):
        verbose_name = _("item of glassware")

    def __str__(self) -> str:
        return f"{self.code} · {self.type.name}"

    def get_absolute_url(self) -> str:
        return reverse("register:glassware-item", args=[self.pk])

    @property
    def evidence(self) -> models.QuerySet["Verification"]:
        return self.verifications.all()


class Verification(Evidence):
    """A gravimetric check of an item: the input and the answer of the glassware-verification calculation."""

    item = models.ForeignKey(GlasswareItem, models.PROTECT, related_name="verifications")
    document = models.JSONField(_("weighings"))
    result = models.JSONField[StoredVerification, StoredVerification](blank=True, default=dict, editable=False)
    format_version = models.PositiveSmallIntegerField(default=1, editable=False)
    software_version = models.CharField(max_length=30, blank=True, editable=False)

    UNAUDITED = (*Evidence.UNAUDITED, "result", "format_version", "software_version")

    class Meta(Evidence.Meta):
        verbose_name = _("verification")

    def __str__(self) -> str:
        return citations.dated("verification", self.dated)

    def in_words(self, state: dict[str, Any]) -> dict[str, Any]:
        """Return an audited state with the weighings under their labels, for the audit trail to compare."""
        from budgets.register.documents import Weighings  # kept off the start-up path

        label = str(_("weighings"))
        return state | {label: in_words(Weighings, state.get(label))}

    @property
    def equipment(self) -> GlasswareItem:
        return self.item

    @property
    def findings(self) -> list[tuple[Document, float, float]]:
        """Each point that was checked, with the volume found and its deviation."""
        points = self.document["points"]
        return list(zip(points, self.result["volumes"], self.result["deviations"], strict=True))

    @property
    def passes(self) -> bool:
        """Whether every deviation is within the catalogue's tolerance, which may have been corrected since."""
        largest = max(abs(deviation) for deviation in self.result["deviations"])
        return at_most(largest, float(self.item.type.tolerance))
