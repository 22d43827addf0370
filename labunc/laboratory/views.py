"""The page of the laboratory's settings."""

from django.http import HttpResponse
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right
from labunc.laboratory.forms import LaboratoryForm
from labunc.laboratory.models import Laboratory
from labunc.laboratory.services import save_laboratory
from labunc.web.pages import Request, form_page, needs, posted


@needs(Right.ADMINISTER)
def settings(request: Request) -> HttpResponse:
    """Show and change the laboratory's name, logo and preferences."""
    form = LaboratoryForm(posted(request), request.FILES or None, instance=Laboratory.current())

    def save() -> Laboratory:
        return save_laboratory(request.user, form.instance, form.cleaned_data["logo"], form.why)

    return form_page(request, form, save, _("Laboratory"), "laboratory/settings.html")
