"""Entering, importing, correcting and withdrawing results."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right
from labunc.errors import Conflict
from labunc.tables import Reading
from labunc.web.imports import import_page
from labunc.web.pages import Request, form_page, needs, posted
from proficiency.outside.forms import ImportForm, ReasonForm, ResultForm
from proficiency.outside.models import OutsideResult
from proficiency.outside.scoring import Scorer
from proficiency.outside.services import results as services
from proficiency.outside.table import COLUMNS, results_of
from proficiency.outside.views.record import record_url

_OF_A_ROUND = ("method", "scheme", "round", "date")


def _prefilled(request: Request) -> dict[str, str]:
    asked = {name: request.GET[name] for name in _OF_A_ROUND if name in request.GET}
    method = asked.pop("method", "")
    return asked | ({"method": method} if method.isascii() and method.isdigit() and len(method) < 19 else {})


@needs(Right.READ)
def detail(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(OutsideResult.objects.select_related("method"), pk=pk)
    same_round = {name: result.serializable_value(name) for name in _OF_A_ROUND}
    context = {
        "result": result,
        "row": Scorer()(result),
        "signals": result.signals.for_lists(),
        "another": f"{reverse('outside:new')}?{urlencode(same_round)}",
    }
    return render(request, "outside/result.html", context)


@needs(Right.DRAFT)
def new(request: Request) -> HttpResponse:
    form = ResultForm(posted(request), initial=_prefilled(request))

    def save() -> OutsideResult:
        recorded = services.record_result(request.user, form.instance)
        if not recorded.new:
            raise Conflict(_("This result was entered before. If it was withdrawn, it can be brought back."))
        return form.instance

    return form_page(request, form, save, _("Add an outside result"), "outside/result_form.html")


@needs(Right.DRAFT)
def correct(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(OutsideResult, pk=pk)
    title, form = _("Correct %s") % result, ResultForm(posted(request), instance=result)
    return form_page(
        request,
        form,
        lambda: services.correct_result(request.user, result, form.why),
        title,
        "outside/result_form.html",
    )


@needs(Right.DRAFT)
def withdraw(request: Request, pk: int, withdrawn: bool) -> HttpResponse:
    result, form = get_object_or_404(OutsideResult, pk=pk), ReasonForm(posted(request))
    verb = _("Withdraw") if withdrawn else _("Bring back")
    advice = _("For a row that was entered by mistake, not for a poor result. It stays on record, and counts no more.")
    return form_page(
        request,
        form,
        lambda: services.set_withdrawn(request.user, result, withdrawn, form.cleaned_data["reason"]),
        f"{verb} {result}",
        introduction=advice if withdrawn else "",
        submit=verb,
    )


def _counts(recorded: services.Recorded) -> dict[str, int]:
    return {"new": len(recorded.new), "known": len(recorded.results) - len(recorded.new)}


@needs(Right.DRAFT)
def import_results(request: Request) -> HttpResponse:
    def review(reading: Reading, form: ImportForm) -> list[str]:
        found = services.sort_out(results_of(reading, form.cleaned_data))
        return [_("New results: %(new)s. Entered before, and passed over: %(known)s.") % _counts(found)]

    def save(reading: Reading, form: ImportForm) -> HttpResponse:
        results = results_of(reading, form.cleaned_data)
        recorded = services.record_results(request.user, results, _("Imported"))
        messages.success(request, _("Results added: %(new)s. Entered before: %(known)s.") % _counts(recorded))
        method, *others = {result.method for result in results}
        return redirect("outside:overview" if others else record_url(method))

    return import_page(
        request,
        COLUMNS,
        save,
        _("Import outside results"),
        ImportForm(posted(request), initial=_prefilled(request)),
        review,
        introduction=_(
            "One row for each analyte of each round. For z, give sigma or the robust sd; for ζ and the budget, "
            "the robust sd with the number of participants. Rows that are already on record are passed over."
        ),
        back=reverse("outside:overview"),
    )
