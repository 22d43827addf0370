"""Entering, correcting or excluding one result."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.web.pages import Request, act, form_page, needs, posted
from proficiency.models import Measurand
from proficiency.rounds.forms import ExclusionForm, ResultForm
from proficiency.rounds.services.results import exclude, include, record_results
from proficiency.rounds.views.measurands import measurand_or_404


@needs(Right.DRAFT)
def enter(request: Request, pk: int, result: int | None = None) -> HttpResponse:
    """Enter a result for the measurand `pk`, or correct the one whose id is `result`."""
    measurand = measurand_or_404(pk)
    if result is None:
        old = None
        title = _("Enter a result: %s") % measurand
        initial = {}
    else:
        old = get_object_or_404(measurand.results, pk=result)
        title = _("Correct a result: %s") % measurand
        initial = {"lab": old.participant.code, "values": "; ".join(old.values), "U": old.U, "k": old.k}
    form = ResultForm(posted(request), initial=initial)
    is_correction = old is not None
    form.fields["lab"].disabled = is_correction
    form.fields["reason"].required = is_correction

    def save() -> Measurand:
        if not old and measurand.results.filter(participant__code=form.cleaned_data["lab"]).exists():
            raise Refusal("lab", _("This participant already has a result. Correct it in the measurand's table."))
        try:
            record_results(request.user, measurand.round, [form.entry(measurand)], form.cleaned_data["reason"])
        except Refusal as refusal:
            faults = []
            for path, message in refusal.faults:
                field = path.rpartition(".")[2]  # the form has one result, so "results.0.U" is its "U"
                faults.append(Fault(field, message))
            raise Refusal.of(faults) from None
        return measurand

    return form_page(request, form, save, title)


@needs(Right.DRAFT)
def exclude_result(request: Request, pk: int, result: int) -> HttpResponse:
    """Ask for a reason, and leave a result out of the statistics."""
    stored = get_object_or_404(measurand_or_404(pk).results, pk=result)
    form = ExclusionForm(posted(request))
    names = {"lab": stored.participant, "measurand": stored.measurand}

    def save() -> Measurand:
        excluded = exclude(request.user, stored, form.cleaned_data["reason"])
        return excluded.measurand

    return form_page(
        request,
        form,
        save,
        _("Exclude the result of %(lab)s for %(measurand)s") % names,
        introduction=_("It is left out of the statistics, and is still scored."),
        submit=_("Exclude"),
    )


@needs(Right.DRAFT)
@require_POST
def include_result(request: Request, pk: int, result: int) -> HttpResponse:
    """Take back a result's exclusion from the statistics."""
    stored = get_object_or_404(measurand_or_404(pk).results, pk=result)
    return act(request, lambda: include(request.user, stored).measurand, stored.measurand)
