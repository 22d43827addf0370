"""The pages for signals and their corrective actions."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal
from labunc.web.pages import Request, act, form_page, list_page, needs, posted
from proficiency.outside.filters import SignalFilter
from proficiency.outside.forms import NoteForm, SignOffForm
from proficiency.outside.models import OutsideResult, Signal
from proficiency.outside.scoring import Scorer
from proficiency.outside.services import signals as services


@needs(Right.READ)
def signals(request: Request) -> HttpResponse:
    """List the signals of all methods."""
    return list_page(request, "outside/signals.html", Signal.objects.for_lists(), SignalFilter)


@needs(Right.READ)
def detail(request: Request, pk: int) -> HttpResponse:
    """Show a signal with the results behind it, and take its corrective action."""
    if request.method == "POST":
        require(request.user, Right.DRAFT)
    signal = get_object_or_404(Signal.objects.for_lists(), pk=pk)
    form = NoteForm(posted(request), initial={"note": signal.note, "seen": signal.version})

    def save() -> Signal:
        seen = Signal(pk=pk, version=form.cleaned_data["seen"])
        return services.write_note(request.user, seen, form.cleaned_data["note"])

    score = Scorer()
    involved = OutsideResult.objects.filter(pk__in=signal.involved).select_related("method")
    return form_page(
        request,
        form,
        save,
        str(signal),
        "outside/signal.html",
        signal=signal,
        rows=[score(result) for result in involved],
        sign_off_form=SignOffForm(initial={"seen": signal.version}, auto_id="sign_off_%s"),
        needs_someone_else=services.needs_someone_else(request.user, signal),
    )


@needs(Right.APPROVE)
@require_POST
def sign_off(request: Request, pk: int) -> HttpResponse:
    """Sign off a signal's corrective action."""
    signal = get_object_or_404(Signal, pk=pk)
    form = SignOffForm(request.POST)

    def sign() -> Signal:
        if not form.is_valid():
            problems = []
            for field in form:
                if field.errors:
                    problems.append(f"{field.label}: {field.errors[0]!s}")
            raise Refusal("", " ".join(problems))
        signal.version = form.cleaned_data["seen"]
        return services.sign_off(request.user, signal, form.cleaned_data["comment"])

    return act(request, sign, signal, _("Signed off."))
