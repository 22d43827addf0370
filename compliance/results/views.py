from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_filters import BooleanFilter, ChoiceFilter

from compliance.calc.decision import judge, zones
from compliance.models import Result
from compliance.results import services, table
from compliance.results.comparison import accepted_in_words, other_rules
from compliance.results.filters import URGENT_FIRST, ResultFilter, Results
from compliance.results.forms import AmendmentForm, ResultForm, SourcesForm
from compliance.results.samples import conclusion_of, sample_results
from compliance.verdicts import words_of
from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.tables import Reading
from labunc.web.imports import import_page
from labunc.web.pages import Request, csv_download, form_page, list_page, needs, posted

MOST_LISTED = 2000  # paging stops here, so that no page counts a million rows


class OrderedResults(ResultFilter):
    order = ChoiceFilter(
        label=gettext_lazy("Order"),
        choices=[("newest", gettext_lazy("Newest first"))],
        empty_label=gettext_lazy("Failed and doubtful first"),
        method=lambda results, *_: results.order_by("-pk"),
    )
    history = BooleanFilter(
        label=gettext_lazy("With superseded ones"), method=lambda results, *_: results, widget=forms.CheckboxInput
    )


@dataclass
class _Picked:
    """Results by their ids, for a paginator: only those of one page are fetched, with all their joins."""

    results: Results
    ids: list[int]

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, page: slice) -> Results:
        return self.results.filter(pk__in=self.ids[page])


class ListedResults(OrderedResults):
    @cached_property
    def qs(self) -> _Picked:
        """The ids come from a query of their own: as a subquery, PostgreSQL would first join every result there is."""
        found = super().qs
        ids = list(found.values_list("pk", flat=True)[:MOST_LISTED])
        return _Picked(self.queryset.order_by(*found.query.order_by), ids)


def _all() -> Results:
    return services.related().order_by(*URGENT_FIRST)


@needs(Right.READ_RESULTS)
def result_list(request: Request) -> HttpResponse:
    narrowed = any(request.GET.get(name) for name in ("reference", "sample", "budget", "posting"))
    return list_page(request, "compliance/results.html", _all(), ListedResults, most=MOST_LISTED, narrowed=narrowed)


@needs(Right.READ_RESULTS)
def export(request: Request) -> Any:
    return csv_download("results", table.EXPORTED, table.rows_of(OrderedResults(request.GET.dict(), _all()).qs))


@needs(Right.READ_RESULTS)
def detail(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(services.related(), pk=pk)
    revisions = list(services.related().filter(reference=result.reference).order_by("-revision"))
    inputs = sorted(result.posted.get("inputs", {}).items())
    context = {"result": result, "revisions": revisions, "raw": Decimal(result.findings["raw"]), "inputs": inputs}
    return render(request, "compliance/result.html", context | _judgement(result))


@needs(Right.READ_RESULTS)
def sample(request: Request) -> HttpResponse:
    try:
        results = sample_results(request.GET.get("sample", ""))
    except Refusal as refusal:
        messages.error(request, refusal.faults[0].message)
        return redirect("compliance:results")
    context = {"sample": results[0].sample, "results": results, "conclusion": conclusion_of(results)}
    return render(request, "compliance/sample.html", context)


@needs(Right.POST_RESULTS)
def enter(request: Request) -> HttpResponse:
    form = ResultForm(posted(request), initial=request.GET.dict())
    title, template = _("Enter a result"), "compliance/result_form.html"

    @_in_form_terms()
    def save() -> Result | HttpResponse:
        is_trial = "check" in request.POST
        result = services.post_results(request.user, form.posted(), dry_run=is_trial).results[0]
        if is_trial:
            return render(request, template, {"form": form, "title": title, "result": result} | _judgement(result))
        return result

    return form_page(request, form, save, title, template)


@needs(Right.POST_RESULTS)
def amend(request: Request, pk: int) -> HttpResponse:
    result = get_object_or_404(Result, pk=pk)
    form = AmendmentForm(posted(request), result)

    @_in_form_terms()
    def save() -> Result:
        return services.amend_result(request.user, result, form.posted(), form.cleaned_data["reason"]).results[0]

    return form_page(request, form, save, _("Amend %s") % result, "compliance/result_form.html", amended=result)


@needs(Right.POST_RESULTS)
def upload(request: Request) -> HttpResponse:
    def post(reading: Reading, form: SourcesForm, dry_run: bool) -> services.Posted:
        try:
            return services.post_results(request.user, table.posts_of(reading, form.cleaned_data), dry_run)
        except services.ReferenceTaken as conflict:
            raise Refusal.of(conflict.faults) from None

    def review(reading: Reading, form: SourcesForm) -> Iterator[str]:
        results, new = post(reading, form, dry_run=True)
        tally = Counter(words_of(result.verdict) for result in sorted(new, key=lambda result: -result.attention))
        yield " ".join([_("New results: %s.") % len(new), *(f"{words}: {count}." for words, count in tally.items())])
        if len(results) > len(new):
            yield _("Stored already, or repeated in this table, and not stored again: %s.") % (len(results) - len(new))

    def save(reading: Reading, form: SourcesForm) -> object:
        results, new = post(reading, form, dry_run=False)
        return (new or results)[0].posting

    return import_page(
        request,
        table.COLUMNS,
        save,
        _("Upload results"),
        SourcesForm(posted(request)),
        review,
        introduction=_("The method, specification and unit below hold for the rows that name none."),
        submit=_("Judge and store"),
        back=reverse("compliance:results"),
    )


def _judgement(result: Result) -> dict[str, Any]:
    if not result.limit:
        return {}
    from compliance.plots.zones import Mark, zones_plot

    criteria = result.criteria
    found = judge(criteria, result.judged)
    mark = Mark(float(found.value), float(found.U or 0) or None, found.qualifier)
    return {
        "picture": zones_plot(zones(criteria, single=found.n == 1), criteria.limits, mark, result.limit.unit),
        "accepts": accepted_in_words(criteria.acceptance),
        "others": list(other_rules(result)),
    }


@contextmanager
def _in_form_terms() -> Iterator[None]:
    """The form has one field for a value or its replicates."""
    try:
        yield
    except services.ReferenceTaken as conflict:
        raise Refusal.of(conflict.faults) from None
    except Refusal as refusal:
        faults = (Fault("value" if path.startswith("values") else path, message) for path, message in refusal.faults)
        raise Refusal.of(faults) from None
