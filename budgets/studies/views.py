from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from budgets.register.filters import IN_USE
from budgets.register.models import Method
from budgets.studies import display, services
from budgets.studies.filters import StudyFilter
from budgets.studies.forms import ExclusionForm, StudyForm
from budgets.studies.models import Study
from budgets.studies.pages import PAGES, QUESTIONS
from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.errors import Conflict
from labunc.web.calculation_pages import Attempt, Shown
from labunc.web.pages import Request, form_page, list_page, needs, posted

DATA_ROWS = 200


@needs(Right.READ)
def hub(request: Request) -> HttpResponse:
    return render(request, "studies/hub.html", {"questions": QUESTIONS, "method": _asked_for(request)})


@needs(Right.READ)
def saved(request: Request) -> HttpResponse:
    return list_page(request, "studies/list.html", Study.objects.for_lists(), StudyFilter, IN_USE)


def _asked_for(request: Request) -> Method | None:
    """The method from whose page the analyst came."""
    return Method.with_code(request.GET.get("method", "").replace("\0", "")).filter(retired=False).first()


@needs(Right.READ)
def calculate(request: Request, name: str) -> HttpResponse:
    if name not in PAGES:
        raise Http404
    attempt = Attempt(request, PAGES[name])
    return _with_saving(request, attempt, Study(calculation=name), {"method": _asked_for(request)})


@needs(Right.DRAFT)
def edit(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)

    def with_exclusions(data: dict[str, Any]) -> Shown:
        trial = Study(calculation=study.calculation, input=data, exclusions=study.exclusions)
        try:
            services.calculate(trial)
        except Refusal as refusal:
            raise Refusal.of(map(_of_the_input, refusal.faults)) from None
        return display.shown(trial)

    return _with_saving(request, Attempt(request, PAGES[study.calculation], study.input, with_exclusions), study, {})


def _of_the_input(fault: Fault) -> Fault:
    field, _dot, inner = fault.path.partition(".")
    return Fault(inner if field == "input" else "", fault.message)


def _with_saving(request: Request, attempt: Attempt, study: Study, initial: dict[str, Any]) -> HttpResponse:
    """Until it is saved, the form only keeps what was typed, and complains of nothing."""
    is_saving = attempt.action == "save"
    typed = {name.removeprefix("study-"): text for name, text in request.POST.items() if name.startswith("study-")}
    form = StudyForm(request.POST if is_saving else None, instance=study, initial=initial)
    if not is_saving:
        form.initial = {**form.initial, **typed}
    elif attempt.shown and form.is_valid():
        study.input = attempt.data
        try:
            services.save_study(request.user, study, form.why)
        except Refusal as refusal:
            for path, message in refusal.faults:
                form.add_error(path if path in form.fields else None, message)
        except Conflict as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Saved."))
            return redirect(study)
    has_methods = bool(study.pk) or Method.objects.filter(retired=False).exists()
    response = attempt.response(study=study, study_form=form, has_methods=has_methods)
    response.status_code = 400 if form.errors else response.status_code
    return response


@needs(Right.READ)
def detail(request: Request, pk: int) -> HttpResponse:
    """A post excludes the ticked values, or includes them again."""
    study = get_object_or_404(Study.objects.select_related("method"), pk=pk)
    form = ExclusionForm(posted(request), initial={"seen": study.version})
    paths = request.POST.getlist("paths")

    def save() -> Study:
        including = request.POST.get("action") == "include"
        if not paths or any((path in study.reasons) != including for path in paths):
            wanted = _("Tick only excluded values.") if including else _("Tick the values to exclude, and no others.")
            raise Refusal("", wanted)
        changed = Study.objects.get(pk=pk)  # a refusal must leave the one on the page as it is
        changed.version = form.cleaned_data["seen"]
        service = services.include_again if including else services.exclude
        return service(request.user, changed, paths, form.cleaned_data["reason"])

    data = display.data_of(study)
    return form_page(
        request,
        form,
        save,
        study.title,
        "studies/detail.html",
        study=study,
        shown=lambda: display.shown(study),
        settings=display.settings_of(study),
        data=Paginator(data, DATA_ROWS).get_page(request.GET.get("page")),
        excluded=[datum for datum in data if datum.reason],
        ticked=paths,
    )
