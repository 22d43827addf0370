"""The list of the proficiency calculations, which are declared in `proficiency/rounds/pages/`."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right
from labunc.web.calculation_pages import index_page
from labunc.web.pages import Request, needs
from proficiency.rounds.pages import PAGES


@needs(Right.READ)
def index(request: Request) -> HttpResponse:
    """List the calculations that store nothing."""
    return index_page(request, _("Proficiency calculations"), "proficiency", PAGES)
