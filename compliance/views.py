"""The pages that belong to no one kind of record."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from compliance.calculators import PAGES
from labunc.accounts.roles import Right
from labunc.web.calculation_pages import index_page
from labunc.web.pages import Request, needs


@needs(Right.READ)
def calculators(request: Request) -> HttpResponse:
    return index_page(request, _("Compliance calculations"), "compliance", PAGES)
