"""Finding and starting a round, and its overview."""

from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right, may
from labunc.review.views import review_context, take_step
from labunc.web.pages import Request, act, form_page, list_page, needs, posted
from proficiency.models import Item, Round, Scheme
from proficiency.rounds import snapshot
from proficiency.rounds.display import across, words
from proficiency.rounds.example import start_example
from proficiency.rounds.filters import RoundFilter
from proficiency.rounds.forms import ItemForm, RoundForm
from proficiency.rounds.plots.catalogue import round_plots, score_plots
from proficiency.rounds.reports import outputs
from proficiency.rounds.scored_results import participants_of, sheets_of
from proficiency.rounds.services.evaluation import start_evaluation
from proficiency.rounds.services.rounds import save_part, save_round
from proficiency.rounds.views.shared import file_or_back, plot_part, round_context, scoring_page
from proficiency.rounds.workflow import ROUNDS


@needs(Right.READ)
def round_list(request: Request) -> HttpResponse:
    rounds = Round.objects.select_related("scheme", "author", "evaluation").defer("snapshot")
    return list_page(request, "proficiency/rounds.html", rounds, RoundFilter, {"status": "current"})


@needs(Right.DRAFT)
@require_POST
def example(request: Request) -> HttpResponse:
    return act(request, lambda: start_example(request.user), "proficiency:rounds")


@needs(Right.DRAFT)
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    if pk is None and not Scheme.objects.filter(retired=False).exists():
        messages.info(request, _("A round belongs to a scheme, so name the scheme first."))
        return redirect("proficiency:new-scheme")
    if pk is None:
        form = RoundForm(posted(request), initial={"scheme": _chosen_scheme(request)})
    else:
        form = RoundForm(posted(request), instance=get_object_or_404(Round, pk=pk))
    title = _("Edit the round") if pk else _("New round")
    return form_page(request, form, lambda: save_round(request.user, form.instance, form.why), title)


def _chosen_scheme(request: Request) -> int | None:
    in_use = {str(pk): pk for pk in Scheme.objects.filter(retired=False).values_list("pk", flat=True)}
    return in_use.get(request.GET.get("scheme", ""), next(iter(in_use.values())) if len(in_use) == 1 else None)


@needs(Right.READ)
@never_cache
def overview(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    context = round_context(request, round) | review_context(request.user, round)
    sheets, participants = sheets_of(round, brief=True), participants_of(round)
    table = across.measurands_table(sheets)
    context |= {
        "sheets": sheets,
        "only": sheets[0] if len(sheets) == 1 else None,
        "participants": participants,
        "verdict": across.round_verdict(sheets),
        "failed": sum(bool(sheet.outcome.error) for sheet in sheets),
        "warned": sum(bool(sheet.summary and sheet.summary.warnings) for sheet in sheets),
        "table": table,
        "rows": zip((sheet.measurand for sheet in sheets), table.rows, strict=True),
        "plots": list(score_plots(sheets[0]) if len(sheets) == 1 else round_plots(round, sheets, participants)),
        "scoring": words.scoring_facts(round.scoring),
        "own_scoring": sum(sheet.measurand.scoring is not None for sheet in sheets),
        "withdrawn": round.measurands.filter(retired=True).select_related("item"),
        "outputs": list(_outputs(request, round)) if round.is_evaluated else [],
        "is_altered": not snapshot.outline_is_intact(round, sheets),
    }
    return render(request, "proficiency/round.html", context)


def _outputs(request: Request, round: Round) -> Iterator[dict[str, Any]]:
    for output in outputs.OUTPUTS.values():
        if may(request.user, output.right):
            job = outputs.preparations(round, output).first()
            is_ready = not outputs.needs_job(round, output) or outputs.prepared(round, output).exists()
            yield {"output": output, "is_ready": is_ready, "job": job}


@needs(Right.READ)
def plot(request: Request, pk: int, name: str) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    return plot_part(request, round_plots(round, sheets_of(round, brief=True), participants_of(round)), name)


@needs(Right.DRAFT)
def scoring(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    return scoring_page(request, round, round.scoring, lambda reason: save_round(request.user, round, reason))


@needs(Right.DRAFT)
def edit_item(request: Request, pk: int, item: int | None = None) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    instance = Item(round=round) if item is None else get_object_or_404(round.items, pk=item)
    form = ItemForm(posted(request), instance=instance)
    title = _("Edit the test item") if item else _("New test item")
    return form_page(request, form, lambda: save_part(request.user, form.instance, form.why), title)


@needs(Right.DRAFT)
@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    """It is asked for on any of the round's pages, and returns there."""
    round, back = get_object_or_404(Round, pk=pk), request.POST.get("back", "")
    back = back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else round.get_absolute_url()
    return act(request, lambda: start_evaluation(request.user, round) and back, back)


@needs(Right.DRAFT)
@require_POST
def review(request: Request, pk: int) -> HttpResponse:
    return take_step(request, ROUNDS, get_object_or_404(Round, pk=pk))


@needs(Right.READ)
def file(request: Request, pk: int, name: str) -> HttpResponse:
    """A post starts preparing it."""
    round, output = get_object_or_404(Round, pk=pk), outputs.OUTPUTS.get(name)
    if output is None:
        raise Http404
    if request.method == "POST":
        return act(request, lambda: outputs.start_preparing(request.user, round, output) and round, round)
    return file_or_back(request, lambda: outputs.output_download(request.user, round, output), round)
