from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.web.pages import Request, act, form_page, needs, posted
from proficiency.models import Participant, Round
from proficiency.rounds.display import across
from proficiency.rounds.forms import ParticipantForm
from proficiency.rounds.plots.catalogue import participant_plots
from proficiency.rounds.reports.outputs import personal_download
from proficiency.rounds.scored_results import own_lines, participants_of, sheets_of
from proficiency.rounds.services.rounds import save_part, set_withdrawn
from proficiency.rounds.views.shared import file_or_back, plot_part, round_context


def _worst_first(participant: Participant) -> tuple[float, ...]:
    standing = getattr(participant, "standing", None)
    return (-standing.unsatisfactory, -standing.questionable, -(standing.mean_squared_z or 0)) if standing else (1,)


@needs(Right.READ)
@never_cache
def participant_list(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    context = round_context(request, round)
    participants, order = participants_of(round), request.GET.get("order", "code")
    if order == "worst":
        participants.sort(key=_worst_first)
    table = across.standings_table(participants)
    context |= {
        "table": table,
        "rows": list(zip(participants, table.rows, strict=True)),
        "order": order,
        "withdrawn": round.participants.filter(retired=True),
    }
    return render(request, "proficiency/participants.html", context)


@needs(Right.READ)
@never_cache
def detail(request: Request, pk: int) -> HttpResponse:
    participant = get_object_or_404(Participant, pk=pk)
    context = round_context(request, participant.round)
    own = own_lines(participant, sheets_of(participant.round))
    table = across.own_table(own)
    context |= {
        "participant": participant,
        "verdict": across.verdict([participant.standing]) if hasattr(participant, "standing") else "",
        "table": table,
        "rows": [(sheet.measurand, row) for (sheet, _line), row in zip(own, table.rows, strict=True)],
        "plots": list(participant_plots(own)),
    }
    return render(request, "proficiency/participant.html", context)


@needs(Right.READ)
def plot(request: Request, pk: int, name: str) -> HttpResponse:
    participant = get_object_or_404(Participant, pk=pk)
    return plot_part(request, participant_plots(own_lines(participant, sheets_of(participant.round))), name)


@needs(Right.DRAFT)
def report(request: Request, pk: int) -> HttpResponse:
    participant = get_object_or_404(Participant, pk=pk)
    return file_or_back(request, lambda: personal_download(request.user, participant), participant)


@needs(Right.DRAFT)
def new(request: Request, pk: int) -> HttpResponse:
    return _form(request, Participant(round=get_object_or_404(Round, pk=pk)), _("New participant"))


@needs(Right.DRAFT)
def edit(request: Request, pk: int) -> HttpResponse:
    return _form(request, get_object_or_404(Participant, pk=pk), _("Edit the participant"))


def _form(request: Request, participant: Participant, title: str) -> HttpResponse:
    form = ParticipantForm(posted(request), instance=participant)
    return form_page(request, form, lambda: save_part(request.user, form.instance, form.why), title)


@needs(Right.DRAFT)
@require_POST
def withdraw(request: Request, pk: int, withdrawn: bool) -> HttpResponse:
    participant = get_object_or_404(Participant, pk=pk)
    return act(request, lambda: set_withdrawn(request.user, participant, withdrawn), participant)
