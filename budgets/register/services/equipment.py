"""Changing instruments, reference materials and glassware."""

from django.db import transaction

from budgets.register.documents import OwnComponents
from budgets.register.models import GlasswareItem, GlasswareType, Instrument, ReferenceMaterial, Verification
from budgets.register.services.unchanging import keep
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal
from labunc.calc.validation import REQUIRED, validate
from labunc.records.services import save_record

CERTIFIED = "the figures of its certificates are in this unit."


@transaction.atomic
def save_instrument(actor: Account, instrument: Instrument, reason: str = "") -> Instrument:
    """Add or change an instrument. Its kind is fixed, and so is its unit once it has a certificate."""
    require(actor, Right.DRAFT)
    keep(instrument, ("kind",), "register a new instrument.")
    if instrument.pk and instrument.evidence.exists():
        keep(instrument, ("unit",), CERTIFIED)
    if instrument.is_balance and instrument.readability is None:
        raise Refusal("readability", REQUIRED)
    own = validate(OwnComponents, {"components": instrument.components})
    instrument.components = own.model_dump(exclude_unset=True)["components"]
    return save_record(actor, instrument, reason=reason)


@transaction.atomic
def save_material(actor: Account, material: ReferenceMaterial, reason: str = "") -> ReferenceMaterial:
    """Add or change a reference material. Its unit is fixed once it has a certificate."""
    require(actor, Right.DRAFT)
    if material.pk and material.evidence.exists():
        keep(material, ("unit",), CERTIFIED)
    return save_record(actor, material, reason=reason)


@transaction.atomic
def save_glassware_type(actor: Account, glassware: GlasswareType, reason: str = "") -> GlasswareType:
    """Add or change a line of the catalogue. Its kind and volume are fixed once an item is verified."""
    require(actor, Right.DRAFT)
    if glassware.pk and Verification.objects.filter(item__type=glassware).exists():
        keep(glassware, ("kind", "nominal"), "items of this type have been verified. Add a new type.")
    return save_record(actor, glassware, reason=reason)


@transaction.atomic
def save_glassware_item(actor: Account, item: GlasswareItem, reason: str = "") -> GlasswareItem:
    """Add or change an item of glassware. Its type is fixed once it is verified."""
    require(actor, Right.DRAFT)
    if item.pk and item.evidence.exists():
        keep(item, ("type",), "it has been verified as this type. Register a new item.")
    return save_record(actor, item, reason=reason)
