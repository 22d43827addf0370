"""Entering, uploading, amending and repeating results in the browser."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from compliance.models import Result
from compliance.results import services, table
from compliance.results.forms import AmendmentForm, RepeatForm, ResultForm, UploadForm
from compliance.results.verdicts import words_of
from compliance.results.views.reading import judgement_shown
from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.tables import Reading
from labunc.web.imports import import_page
from labunc.web.pages import Request, form_page, needs, posted

MOST_DOUBTS_PREVIEWED = 5


@needs(Right.POST_RESULTS)
def enter(request: Request) -> HttpResponse:
    """Ask for one result, and judge it."""
    form = ResultForm(posted(request), initial=request.GET.dict())

    def post(dry_run: bool) -> services.Posted:
        return services.post_results(request.user, form.posted(), dry_run)

    return _judging_page(request, form, post, _("Enter a result"), "compliance/result_form.html")


@needs(Right.POST_RESULTS)
def input_fields(request: Request) -> HttpResponse:
    """Return the fields for the day's inputs, which follow from the method that is chosen."""
    form = ResultForm(None, initial=request.GET.dict())
    return render(request, "compliance/parts/input_fields.html", {"form": form})


@needs(Right.POST_RESULTS)
def amend(request: Request, pk: int) -> HttpResponse:
    """Ask for the correction of a result, and the reason."""
    result = get_object_or_404(Result, pk=pk)
    form = AmendmentForm(posted(request), result)

    def post(dry_run: bool) -> services.Posted:
        return services.amend_result(request.user, result, form.posted(), form.cleaned_data["reason"], dry_run)

    return _judging_page(request, form, post, _("Amend %s") % result, "compliance/result_form.html", amended=result)


@needs(Right.POST_RESULTS)
def repeat(request: Request, pk: int) -> HttpResponse:
    """Ask for the repeat of an analysis, and judge the mean."""
    result = get_object_or_404(Result, pk=pk)
    form = RepeatForm(posted(request))

    def post(dry_run: bool) -> services.Posted:
        return services.add_repeat(request.user, result, form.cleaned_data["value"], dry_run)

    return _judging_page(request, form, post, _("Repeat of %s") % result, "compliance/repeat_form.html", first=result)


@needs(Right.POST_RESULTS)
def upload(request: Request) -> HttpResponse:
    """Read a table of results, preview their verdicts, and store them."""

    def post(reading: Reading, form: UploadForm, dry_run: bool) -> services.Posted:
        try:
            return services.post_results(request.user, table.posts_of(reading, form.cleaned_data), dry_run)
        except services.ReferenceTaken as conflict:
            raise Refusal.of(conflict.faults) from None

    def review(reading: Reading, form: UploadForm) -> Iterator[str]:
        return _what_would_be_stored(post(reading, form, dry_run=True))

    def save(reading: Reading, form: UploadForm) -> object:
        results, new = post(reading, form, dry_run=False)
        return (new or results)[0].posting

    return import_page(
        request,
        table.COLUMNS,
        save,
        _("Upload results"),
        UploadForm(posted(request)),
        review,
        introduction=_("The method, specification and unit below hold for the rows that name none."),
        submit=_("Judge and store"),
        back=reverse("compliance:results"),
    )


def _what_would_be_stored(trial: services.Posted) -> Iterator[str]:
    results, new = trial
    worst_first = sorted(new, key=lambda result: -result.attention)
    tally = Counter(_("Held for QA") if result.held else words_of(result.verdict) for result in worst_first)
    counts = [f"{words}: {count}." for words, count in tally.items()]
    yield " ".join([_("New results: %s.") % len(new), *counts])
    if len(results) > len(new):
        yield _("Stored already, or repeated in this table, and not stored again: %s.") % (len(results) - len(new))
    doubtful = [result for result in new if result.doubts]
    for result in doubtful[:MOST_DOUBTS_PREVIEWED]:
        yield _("%(result)s is doubtful. %(doubt)s") % {"result": result, "doubt": result.doubts[0].message}
    if len(doubtful) > MOST_DOUBTS_PREVIEWED:
        yield _("Further doubtful results: %s.") % (len(doubtful) - MOST_DOUBTS_PREVIEWED)


def _judging_page(
    request: Request,
    form: forms.Form,
    post: Callable[[bool], services.Posted],
    title: str,
    template: str,
    **context: Any,
) -> HttpResponse:
    """Show a form that stores a result, or with its button “check” only shows how it would be judged."""

    def save() -> Result | HttpResponse:
        is_trial = "check" in request.POST
        try:
            [result] = post(is_trial).results
        except (Refusal, services.ReferenceTaken) as refusal:
            raise Refusal.of(map(_in_form_terms, refusal.faults)) from None
        if not is_trial:
            return result
        shown = {"form": form, "title": title, "result": result} | judgement_shown(result)
        return render(request, template, context | shown)

    return form_page(request, form, save, title, template, **context)


def _in_form_terms(fault: Fault) -> Fault:
    """The form has one field for a value or its replicates, and one for each input."""
    if fault.path.startswith("values"):
        return fault._replace(path="value")
    return fault._replace(path=fault.path.replace("inputs.", "input-"))
