"""The pages of the glassware catalogue, the laboratory's own items, and their verifications."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from budgets.register import services
from budgets.register.filters import IN_USE, GlasswareItemFilter, GlasswareTypeFilter
from budgets.register.forms import GlasswareItemForm, GlasswareTypeForm, VerificationForm
from budgets.register.models import GlasswareItem, GlasswareType, Verification
from budgets.register.views.documents import document_page
from labunc.accounts.roles import Right
from labunc.web.pages import Request, form_page, list_page, needs, posted
from labunc.web.templatetags.figures import plain

WEIGHINGS_FORM = "glassware-weighings"


@needs(Right.READ)
def catalogue(request: Request) -> HttpResponse:
    """List the types of glassware."""
    return list_page(request, "register/catalogue.html", GlasswareType.objects.all(), GlasswareTypeFilter, IN_USE)


@needs(Right.READ)
def glassware_type(request: Request, pk: int) -> HttpResponse:
    """Show one line of the catalogue."""
    return render(request, "register/glassware_type.html", {"record": get_object_or_404(GlasswareType, pk=pk)})


@needs(Right.DRAFT)
def edit_glassware_type(request: Request, pk: int | None = None) -> HttpResponse:
    """Edit a line of the catalogue, or without `pk` add one."""
    if pk is None:
        record = GlasswareType()
        title = _("New type of glassware")
    else:
        record = get_object_or_404(GlasswareType, pk=pk)
        title = _("Edit %s") % record
    form = GlasswareTypeForm(posted(request), instance=record)
    return form_page(request, form, lambda: services.save_glassware_type(request.user, record, form.why), title)


@needs(Right.READ)
def items(request: Request) -> HttpResponse:
    """List the laboratory's own marked glassware."""
    records = GlasswareItem.objects.select_related("type").prefetch_related("verifications")
    return list_page(request, "register/glassware_items.html", records, GlasswareItemFilter, IN_USE)


@needs(Right.READ)
def item(request: Request, pk: int) -> HttpResponse:
    """Show an item of glassware, with its verifications."""
    record = get_object_or_404(GlasswareItem, pk=pk)
    return render(request, "register/glassware_item.html", {"record": record, "in_force": record.in_force()})


@needs(Right.DRAFT)
def edit_item(request: Request, pk: int | None = None) -> HttpResponse:
    """Edit an item of glassware, or without `pk` add one."""
    if pk is None:
        record = GlasswareItem()
        title = _("New item of glassware")
    else:
        record = get_object_or_404(GlasswareItem, pk=pk)
        title = _("Edit %s") % record.code
    form = GlasswareItemForm(posted(request), instance=record)
    return form_page(request, form, lambda: services.save_glassware_item(request.user, record, form.why), title)


@needs(Right.DRAFT)
def verify(request: Request, pk: int) -> HttpResponse:
    """Enter a new verification of an item."""
    record = get_object_or_404(GlasswareItem, pk=pk)
    start = {"points": [{"nominal": float(record.type.nominal)}]}
    return _verification_page(request, Verification(item=record, document=start))


@needs(Right.DRAFT)
def edit_verification(request: Request, pk: int) -> HttpResponse:
    """Correct a verification."""
    return _verification_page(request, get_object_or_404(Verification, pk=pk))


def _verification_page(request: Request, verification: Verification) -> HttpResponse:
    form = VerificationForm(posted(request), instance=verification)

    def save(document: dict[str, Any]) -> Verification:
        verification.document = document
        return services.save_verification(request.user, verification, form.why)

    title = _("Verification of %s") % verification.item
    introduction = _("Weigh the water that it holds or delivers, several times. The tolerance is ± %s mL.")
    introduction %= plain(verification.item.type.tolerance)
    stored = verification.document
    table_of = "glassware-verification"
    return document_page(request, form, WEIGHINGS_FORM, stored, save, title, table_of, introduction=introduction)
