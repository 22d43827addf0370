"""Equipment for tests: through the services, or through the pages."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone
from playwright.sync_api import expect

from budgets.register import services
from budgets.register.models import (
    Certificate,
    GlasswareItem,
    GlasswareType,
    Instrument,
    ReferenceMaterial,
    Verification,
)


def day(offset):
    return timezone.localdate() + timedelta(offset)


def certify(actor, equipment, number="C-1", dated=-10, due=300, **figures):
    """`dated` and `due` are in days from today."""
    of = {"instrument" if isinstance(equipment, Instrument) else "material": equipment}
    certificate = Certificate(number=number, dated=day(dated), due=day(due), **of, **figures)
    services.save_certificate(actor, certificate)
    equipment.refresh_from_db()
    return certificate


def balance(actor, code="B-2"):
    figures = {"capacity": "220", "readability": "0.1", "linearity": "0.15", "repeatability": "0.05"}
    record = Instrument(kind="balance", code=code, name="analytical balance", unit="mg", **figures)
    return services.save_instrument(actor, record)


def material(actor, code="Cd-1", unit="", **figures):
    record = services.save_material(actor, ReferenceMaterial(code=code, name="cadmium metal", unit=unit))
    certify(actor, record, **figures or {"value": "0.9999", "tolerance": "0.0001"})
    return record


def glassware(kind, nominal):
    """The plain ISO type of the best class."""
    types = GlasswareType.objects.filter(kind=kind, nominal=Decimal(nominal), standard__startswith="ISO")
    return types.first()


def item(actor, code="P-10", kind="pipette", nominal="10"):
    return services.save_glassware_item(actor, GlasswareItem(code=code, type=glassware(kind, nominal)))


def verify(actor, record, masses, dated=-5, due=300):
    document = {"points": [{"nominal": float(record.type.nominal), "masses": masses}], "density": 1}
    verification = Verification(item=record, dated=day(dated), due=day(due), document=document)
    services.save_verification(actor, verification)
    record.refresh_from_db()
    return verification


def fill_and_save(page, fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(str(text))
    page.get_by_role("button", name="Save").click()


def register_cadmium_equipment(page):
    """The balance B-2 and the metal Cd-1 of Eurachem/CITAC CG 4, example A1."""
    page.goto("/instruments/")
    page.get_by_role("link", name="New balance").click()
    fill_and_save(page, {"Code": "B-2", "Name": "analytical balance", "Capacity, g": "220", "Readability": "0,01"})
    page.get_by_role("link", name="New certificate").click()
    page.get_by_label("File").set_input_files({"name": "B-2.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-"})
    dates = {"Date": day(-10), "Due date": day(355)}
    fill_and_save(page, {"Certificate number": "K-481", **dates, "Linearity, ±": "0.06", "Repeatability, s": "0.01"})
    expect(page.get_by_role("link", name="B-2.pdf")).to_be_visible()

    page.get_by_role("link", name="Reference materials").click()
    page.get_by_role("link", name="New reference material").click()
    fill_and_save(page, {"Code": "Cd-1", "Name": "cadmium metal"})
    dates = {"Date": day(-10), "Expiry": day(700)}
    fill_and_save(page, {"Certificate number": "4471", **dates, "Value or purity": "0.9999", "Or limits, ±": "0.0001"})
    expect(page.locator(".answer")).to_contain_text("0.9999 ± 0.0001")
