"""What the pages of a round, a measurand and a participant have in common."""

from collections.abc import Callable, Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from labunc.accounts.roles import Right, may
from labunc.calc.refusal import Fault, Refusal
from labunc.errors import Conflict
from labunc.web.pages import Request, posted
from labunc.web.schema_forms import SchemaForm, read_form
from labunc.web.schema_forms.specs import members
from proficiency.calc.measurand.choices import Scoring, ScoringChoice
from proficiency.calc.round.document import Assigned, Sigma
from proficiency.models import Measurand, Round
from proficiency.rounds.forms import ChangeForm
from proficiency.rounds.plots.catalogue import Plot, named
from proficiency.rounds.services.evaluation import evaluations_of

SCORING_FORM = "round-scoring"


def round_context(request: Request, round: Round) -> dict[str, Any]:
    """Call this before reading any figure: if the job ends in between, the page then still reloads itself."""
    return {
        "round": round,
        "can_edit": round.is_draft and may(request.user, Right.DRAFT),
        "evaluating": evaluations_of(round).defer("result").first() if round.is_draft else None,
    }


def plot_part(request: Request, plots: Iterator[Plot], name: str) -> HttpResponse:
    plot = named(plots, name)
    return render(request, "proficiency/parts/plot.html", {"shown": plot, "svg": plot.draw()})


def file_or_back(request: Request, file: Callable[[], HttpResponse], back: Any) -> HttpResponse:
    try:
        return file()
    except Conflict as error:
        messages.error(request, str(error))
        return redirect(back)


def scoring_page(
    request: Request, subject: Round | Measurand, current: Any, save: Callable[[str], Any]
) -> HttpResponse:
    """`save` stores the subject, given the reason."""
    data, faults = {"scoring": current}, list[Fault]()
    change = ChangeForm(posted(request), initial={"seen": subject.version})
    if request.method == "POST":
        data = read_form(ScoringChoice, request.POST)
        if change.is_valid():
            subject.version = change.cleaned_data["seen"]
            subject.scoring = None if "inherit" in request.POST else data.get("scoring", {})
            try:
                save(change.cleaned_data["reason"])
                return redirect(subject)
            except Refusal as refusal:
                faults = refusal.faults
            except Conflict as error:
                faults = [Fault("", str(error))]
    context = {
        "title": _("Scoring of %s") % subject,
        "subject": subject,
        "form": SchemaForm(SCORING_FORM, data, faults),
        "change": change,
        "guide": [
            (_("Scoring"), _guide(Scoring)),
            (_("Assigned value"), _guide(Assigned)),
            (_("Sigma"), _guide(Sigma)),
        ],
        "can_inherit": isinstance(subject, Measurand),
    }
    return render(request, "proficiency/scoring.html", context, status=400 if faults or change.errors else 200)


def _guide(choices: Any) -> list[tuple[str, str]]:
    return [(model.model_config["title"], model.__doc__) for model in members(choices)]
