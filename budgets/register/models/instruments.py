"""Instruments and reference materials, and their certificates."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.register import citations
from budgets.register.models.base import not_negative, positive, validate_unit
from budgets.register.models.equipment import Equipment, Evidence
from labunc.calc.units import UnitError, parse_unit
from labunc.records.fields import TypedDecimalField

BALANCE_FIGURES = ("capacity", "readability", "linearity", "repeatability")


def _figure(label: Any, help_text: Any = "", rule: Any = not_negative) -> TypedDecimalField:
    return TypedDecimalField(label, null=True, blank=True, validators=[rule], help_text=help_text)


def _is_a_coverage_factor(k: Decimal) -> None:
    if not 1 <= k <= 20:
        raise ValidationError(_("A coverage factor is between 1 and 20, and usually 2."), code="k")


def _is_a_mass(unit: str) -> bool:
    try:
        return parse_unit(unit).dimension == parse_unit("g").dimension
    except UnitError:
        return False


class Instrument(Equipment):
    """A balance, which has fields for its figures, or another instrument, which has a list of components."""

    class Kind(models.TextChoices):
        BALANCE = "balance", _("Balance")
        OTHER = "other", _("Other instrument")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    name = models.CharField(_("name"), max_length=200, help_text=_("What it is, with its maker and model."))
    serial_number = models.CharField(_("serial number"), max_length=100, blank=True)
    capacity = _figure(_("capacity, g"), _("A budget that weighs more is refused."), positive)
    unit = models.CharField(
        _("unit"),
        max_length=50,
        blank=True,
        validators=[validate_unit],
        help_text=_("Of the figures below, and of those on its certificates."),
    )
    readability = _figure(_("readability"), _("The smallest step of the display."), positive)
    linearity = _figure(_("linearity, ±"), _("The maker's figure, used unless the certificate gives one."))
    repeatability = _figure(_("repeatability, s"), _("The maker's figure, used unless the certificate gives one."))
    components = models.JSONField(_("components"), default=list, blank=True)

    NOUN = "instrument"

    class Meta(Equipment.Meta):
        verbose_name = _("instrument")

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("register:instrument", args=[self.pk])

    @property
    def evidence(self) -> models.QuerySet["Certificate"]:
        return self.certificates.all()

    @property
    def is_balance(self) -> bool:
        """Whether it is a balance."""
        return self.kind == self.Kind.BALANCE

    @property
    def certified_figures(self) -> tuple[str, ...]:
        """The fields of a certificate that apply to it."""
        if self.is_balance:
            return ("linearity", "repeatability", "U", "k", "percent")
        return ("U", "k", "tolerance", "percent")

    def clean(self) -> None:
        super().clean()
        if not self.is_balance:
            given = [name for name in BALANCE_FIGURES if getattr(self, name) is not None]
            if given:
                raise ValidationError(dict.fromkeys(given, _("Only a balance has this. Give it as a component.")))
        elif not _is_a_mass(self.unit):
            raise ValidationError({"unit": _("A balance needs a unit of mass, such as mg.")})
        elif self.components:
            raise ValidationError({"components": _("A balance has linearity, readability and repeatability instead.")})


class ReferenceMaterial(Equipment):
    """One lot. Its value, uncertainty and expiry are those of its certificate in force."""

    name = models.CharField(_("name"), max_length=200)
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    lot = models.CharField(_("lot"), max_length=100, blank=True, help_text=_("A new lot is a new reference material."))
    unit = models.CharField(
        _("unit"),
        max_length=50,
        blank=True,
        validators=[validate_unit],
        help_text=_("Of its certified value, such as mg/L or %. Empty for a purity given as a fraction."),
    )

    NOUN = "material"
    certified_figures = ("value", "U", "k", "tolerance", "percent")

    class Meta(Equipment.Meta):
        verbose_name = _("reference material")

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("register:material", args=[self.pk])

    @property
    def evidence(self) -> models.QuerySet["Certificate"]:
        return self.certificates.all()


class _WithoutContent(models.Manager["Attachment"]):
    def get_queryset(self) -> models.QuerySet["Attachment"]:
        return super().get_queryset().defer("content")


class Attachment(models.Model):
    """A file, kept in the database so that a backup has it. One that is replaced stays."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    objects = _WithoutContent()

    class Meta:
        base_manager_name = "objects"

    def __str__(self) -> str:
        return f"SHA-256 {self.sha256}"


class Certificate(Evidence):
    """A certificate of one instrument or one material. Its figures are in the unit of that."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="certificates")
    material = models.ForeignKey(ReferenceMaterial, models.PROTECT, null=True, blank=True, related_name="certificates")
    number = models.CharField(_("certificate number"), max_length=100)
    issuer = models.CharField(_("issued by"), max_length=200, blank=True)
    value = TypedDecimalField(_("value or purity"), null=True, blank=True)
    linearity = _figure(_("linearity, ±"), _("Empty keeps the maker's figure."))
    repeatability = _figure(_("repeatability, s"), _("Empty keeps the maker's figure."))
    U = _figure(_("expanded uncertainty U"), rule=positive)
    k = _figure(_("coverage factor k"), rule=_is_a_coverage_factor)
    tolerance = _figure(_("or limits, ±"), _("Where the certificate gives no k. Taken as rectangular."), positive)
    percent = models.BooleanField(_("the uncertainty is relative, in % of the value"), default=False)
    file_name = models.CharField(_("file name"), max_length=255, blank=True, editable=False)
    attachment = models.ForeignKey(Attachment, models.PROTECT, null=True, blank=True, editable=False, related_name="+")

    FIGURES = ("value", "linearity", "repeatability", "U", "k", "tolerance")

    class Meta(Evidence.Meta):
        verbose_name = _("certificate")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(instrument=None) ^ models.Q(material=None), name="certificate_of_one_thing"
            )
        ]

    def __str__(self) -> str:
        return citations.dated(f"certificate {self.number}", self.dated)

    @property
    def equipment(self) -> Instrument | ReferenceMaterial:
        equipment = self.instrument or self.material
        assert equipment is not None
        return equipment

    def clean(self) -> None:
        super().clean()
        applying = self.equipment.certified_figures
        faults: dict[str, Any] = {}
        for name in self.FIGURES:
            if name not in applying and getattr(self, name) is not None:
                faults[name] = _("This does not apply to %s.") % self.equipment.code
        if self.U is not None and self.k is None:
            faults["k"] = _("Give both U and k, or neither.")
        if self.U is None and self.k is not None:
            faults["U"] = _("Give both U and k, or neither.")
        if self.U is not None and self.tolerance is not None:
            faults["tolerance"] = _("Give either U and k or the limits, not both.")
        if self.material and self.value is None:
            faults["value"] = _("Give the certified value.")
        if (self.material or self.percent) and self.U is None and self.tolerance is None:
            faults["U"] = _("Give the uncertainty that the certificate states.")
        if faults:
            raise ValidationError(faults)
