"""One measurand: its review page and its settings."""

from dataclasses import replace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.errors import Conflict
from labunc.web.calculation_pages import Attempt, Shown
from labunc.web.pages import Request, act, form_page, needs, posted
from proficiency.models import Measurand, Round
from proficiency.rounds import snapshot
from proficiency.rounds.display import across, words
from proficiency.rounds.display import measurand as display
from proficiency.rounds.forms import MeasurandForm
from proficiency.rounds.pages.homogeneity import PAGE as HOMOGENEITY
from proficiency.rounds.plots.catalogue import measurand_plots
from proficiency.rounds.scored_results import Line, Sheet, measurands_of
from proficiency.rounds.services.rounds import save_part, set_withdrawn
from proficiency.rounds.views.shared import plot_part, round_context, scoring_page

ROWS_ON_A_PAGE = 100


def measurand_or_404(pk: int) -> Measurand:
    return get_object_or_404(Measurand.objects.select_related("round", "item"), pk=pk)


def _worst_first(line: Line) -> tuple[Any, ...]:
    return -line.severity, -abs(line.d or 0)


@needs(Right.READ)
@never_cache
def detail(request: Request, pk: int) -> HttpResponse:
    measurand = measurand_or_404(pk)
    context, sheet = round_context(request, measurand.round), Sheet(measurand)
    order = request.GET.get("order") or ("worst" if len(sheet.lines) > ROWS_ON_A_PAGE else "code")
    ordered = sorted(sheet.lines, key=_worst_first) if order == "worst" else sheet.lines
    page = Paginator(ordered, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    table, others = display.results_table(sheet, page), measurands_of(measurand.round)
    context |= {
        "measurand": measurand,
        "sheet": sheet,
        "verdict": across.round_verdict([sheet]),
        "facts": [*display.summary_facts(sheet), *words.scoring_facts(sheet.scoring)],
        "levels": display.levels_table(sheet.summary),
        "estimators": display.estimators_table(sheet),
        "precision": display.precision_facts(sheet),
        "item_check": display.item_check_facts(sheet),
        "plots": list(measurand_plots(sheet)),
        "table": table,
        "rows": zip(page, table.rows, strict=True),
        "page": page,
        "order": order,
        "previous": others.filter(pk__lt=pk).last(),
        "next": others.filter(pk__gt=pk).first(),
        "is_altered": not (measurand.round.is_intact and snapshot.sheet_is_intact(sheet)),
    }
    return render(request, "proficiency/measurand.html", context)


@needs(Right.READ)
def plot(request: Request, pk: int, name: str) -> HttpResponse:
    return plot_part(request, measurand_plots(Sheet(measurand_or_404(pk))), name)


@needs(Right.DRAFT)
def new(request: Request, pk: int) -> HttpResponse:
    return _form(request, Measurand(round=get_object_or_404(Round, pk=pk)), _("New measurand"))


@needs(Right.DRAFT)
def edit(request: Request, pk: int) -> HttpResponse:
    return _form(request, measurand_or_404(pk), _("Edit the measurand"))


def _form(request: Request, measurand: Measurand, title: str) -> HttpResponse:
    form = MeasurandForm(posted(request), instance=measurand)
    return form_page(request, form, lambda: save_part(request.user, form.instance, form.why), title)


@needs(Right.DRAFT)
@require_POST
def withdraw(request: Request, pk: int, withdrawn: bool) -> HttpResponse:
    measurand = measurand_or_404(pk)
    return act(request, lambda: set_withdrawn(request.user, measurand, withdrawn), measurand)


@needs(Right.DRAFT)
def scoring(request: Request, pk: int) -> HttpResponse:
    measurand = measurand_or_404(pk)
    current = Sheet(measurand).scoring
    return scoring_page(request, measurand, current, lambda reason: save_part(request.user, measurand, reason))


@needs(Right.DRAFT)
def item_check(request: Request, pk: int) -> HttpResponse:
    """The calculation's own page, with a button that attaches what was entered."""
    measurand = measurand_or_404(pk)
    found = Sheet(measurand).summary
    sigma = found.sigma if found else None

    def calculate(data: dict[str, Any]) -> Shown:
        given = HOMOGENEITY.calculation.read(({"sigma": sigma} if sigma else {}) | data)
        return HOMOGENEITY.show(given, HOMOGENEITY.calculation.run(given))

    attempt = Attempt(
        request, replace(HOMOGENEITY, template="proficiency/item_check.html"), measurand.item_check, calculate
    )
    if attempt.action == "detach" or (attempt.action == "attach" and attempt.shown):
        measurand.item_check = attempt.data if attempt.action == "attach" else None
        try:
            return redirect(save_part(request.user, measurand))
        except Refusal as refusal:
            attempt.faults += [Fault(path.removeprefix("item_check."), message) for path, message in refusal.faults]
        except Conflict as error:
            attempt.faults.append(Fault("", str(error)))
    return attempt.response(title=_("Check of the items: %s") % measurand, measurand=measurand, sigma=sigma)
