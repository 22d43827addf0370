"""The pages that list, show and rename remembered layouts."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right
from labunc.layouts.filters import LayoutFilter
from labunc.layouts.forms import RenameForm
from labunc.layouts.models import RememberedLayout
from labunc.records.services import save_record
from labunc.web.pages import Request, form_page, list_page, needs, posted


@needs(Right.READ)
def layouts(request: Request) -> HttpResponse:
    """List the remembered layouts; at first only those in use."""
    return list_page(request, "layouts/list.html", RememberedLayout.objects.all(), LayoutFilter, {"status": "in-use"})


@needs(Right.READ)
def detail(request: Request, pk: int) -> HttpResponse:
    """Show a layout's headers, and how a table with them is read."""
    layout = get_object_or_404(RememberedLayout, pk=pk)
    return render(request, "layouts/detail.html", {"layout": layout})


@needs(Right.DRAFT)
def rename(request: Request, pk: int) -> HttpResponse:
    """Give a layout another name."""
    layout = get_object_or_404(RememberedLayout, pk=pk)
    title = _("Rename %s") % layout
    form = RenameForm(posted(request), instance=layout)
    return form_page(request, form, lambda: save_record(request.user, layout, reason=form.why), title)
