"""Entering, importing, correcting and withdrawing results."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right
from labunc.errors import Conflict
from labunc.tables import Reading
from labunc.web.imports import Loss, Way, losses_between, merge_page
from labunc.web.pages import Request, form_page, needs, posted
from labunc.web.templatetags.figures import plain
from labunc.web.templatetags.pages import when
from proficiency.outside.forms import ImportForm, ReasonForm, ResultForm
from proficiency.outside.models import FIGURES, OutsideResult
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


def _facts(result: OutsideResult) -> dict[str, str]:
    """Its unit and figures, by their labels."""
    facts = {_("unit"): result.unit}
    for field in OutsideResult._meta.fields:
        figure = getattr(result, field.attname)
        if field.name in FIGURES and figure is not None:
            facts[str(field.verbose_name)] = plain(figure)
    return facts


def _corrections(twins: list[services.Twin]) -> list[Loss]:
    losses = []
    for stored, given in twins:
        name = f"{stored} ({stored.method.code}, {when(stored.date)})"
        losses += losses_between({name: _facts(stored)}, {name: _facts(given)})
    return losses


@needs(Right.DRAFT)
def import_results(request: Request) -> HttpResponse:
    def ways(reading: Reading, form: ImportForm) -> list[Way]:
        usual = {name: form.cleaned_data[name] for name in ("method", "scheme", "date")}
        results = results_of(reading, usual)
        recorded, twins = services.sort_out_twins(results)

        def save(correct: bool) -> HttpResponse:
            saved = services.import_results(request.user, results, form.cleaned_data["reason"], correct=correct)
            done = _("Results added: %(new)s. Entered before: %(known)s.") % _counts(saved)
            if twins and correct:
                done += " " + _("Corrected: %s.") % len(twins)
            elif twins:
                done += " " + _("On record with other figures, and left as they were: %s.") % len(twins)
            messages.success(request, done)
            method, *others = {result.method for result in results}
            return redirect("outside:overview" if others else record_url(method))

        counts = _("New results: %(new)s. Entered before, and passed over: %(known)s.") % _counts(recorded)
        if not twins:
            return [Way("add", "", partial(save, correct=False), [counts])]
        kept = _("On record with other figures, and left as they are: %s.") % len(twins)
        corrected = _("To correct, with the reason given above: %s.") % len(twins)
        add = Way("add", _("Add only the new results"), partial(save, correct=False), [counts, kept])
        replace = Way(
            "replace",
            _("Add the new results, and replace the figures of those on record"),
            partial(save, correct=True),
            [counts, corrected],
            _corrections(twins),
        )
        return [add, replace]

    return merge_page(
        request,
        COLUMNS,
        ways,
        _("Import outside results"),
        ImportForm(posted(request), initial=_prefilled(request)),
        introduction=_(
            "One row for each analyte of each round. For z, give sigma or the robust sd; for ζ and the budget, "
            "the robust sd with the number of participants. Rows that are already on record are passed over."
        ),
        back=reverse("outside:overview"),
    )
