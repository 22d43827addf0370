"""Entering, correcting or excluding one result."""

from typing import Any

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
    measurand = measurand_or_404(pk)
    old = None if result is None else get_object_or_404(measurand.results, pk=result)
    initial: dict[str, Any] = {}
    if old:
        initial = {"lab": old.participant.code, "values": "; ".join(old.values), "U": old.U, "k": old.k}
    form = ResultForm(posted(request), initial=initial)
    form.fields["lab"].disabled = form.fields["reason"].required = old is not None

    def save() -> Measurand:
        if not old and measurand.results.filter(participant__code=form.cleaned_data["lab"]).exists():
            raise Refusal("lab", _("This participant already has a result. Correct it in the measurand's table."))
        try:
            record_results(request.user, measurand.round, [form.entry(measurand)], form.cleaned_data["reason"])
        except Refusal as refusal:
            raise Refusal.of(Fault(path.rpartition(".")[2], message) for path, message in refusal.faults) from None
        return measurand

    return form_page(request, form, save, (_("Correct a result: %s") if old else _("Enter a result: %s")) % measurand)


@needs(Right.DRAFT)
def exclude_result(request: Request, pk: int, result: int) -> HttpResponse:
    found, form = get_object_or_404(measurand_or_404(pk).results, pk=result), ExclusionForm(posted(request))
    return form_page(
        request,
        form,
        lambda: exclude(request.user, found, form.cleaned_data["reason"]).measurand,
        _("Exclude the result of %(lab)s for %(measurand)s") % {"lab": found.participant, "measurand": found.measurand},
        introduction=_("It is left out of the statistics, and is still scored."),
        submit=_("Exclude"),
    )


@needs(Right.DRAFT)
@require_POST
def include_result(request: Request, pk: int, result: int) -> HttpResponse:
    found = get_object_or_404(measurand_or_404(pk).results, pk=result)
    return act(request, lambda: include(request.user, found).measurand, found.measurand)
