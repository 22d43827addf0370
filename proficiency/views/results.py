"""Getting results in, and correcting or excluding one."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from labunc.accounts.roles import Right
from labunc.calc.refusal import Fault, Refusal
from labunc.tables import Reading
from labunc.web.imports import import_page
from labunc.web.pages import Request, act, form_page, needs, posted
from proficiency import layouts
from proficiency.calc.results import named
from proficiency.forms import ExclusionForm, ImportOptions, ResultForm
from proficiency.models import Measurand, Round
from proficiency.services import lists
from proficiency.services.results import Intake, exclude, include, record_results
from proficiency.views.measurands import measurand_or_404


@needs(Right.DRAFT)
def import_results(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)

    def review(reading: Reading, form: ImportOptions) -> Iterator[str]:
        receipt = Intake(round, layouts.entries_of(reading), keep_for_gaps=True).receipt
        yield _("Results to add: %(added)s. To replace: %(replaced)s. Unchanged: %(unchanged)s.") % receipt._asdict()
        if receipt.new_measurands:
            yield _("New measurands: %s.") % named([f"“{name}”" for name in receipt.new_measurands])
        if receipt.new_participants:
            yield _("New participants: %s.") % named(receipt.new_participants)

    def save(reading: Reading, form: ImportOptions) -> Round:
        entries = layouts.entries_of(reading)
        record_results(request.user, round, entries, form.cleaned_data["reason"], keep_for_gaps=True)
        return round

    return import_page(
        request,
        lambda chosen, grid: layouts.columns_for(chosen["layout"], grid),
        save,
        _("Import results into %s") % round.title,
        ImportOptions(posted(request)),
        review,
        introduction=_(
            "Give a row for each result, or a row for each participant with a column for each measurand. "
            "In the wide layout, head columns like “Lead (mg/kg)”, “Lead rep 2”, “U(Lead)” and “k(Lead)”."
        ),
        back=round.get_absolute_url(),
    )


@needs(Right.DRAFT)
def import_measurands(request: Request, pk: int) -> HttpResponse:
    round = get_object_or_404(Round, pk=pk)
    return import_page(
        request,
        lists.MEASURAND_COLUMNS,
        lambda reading, _form: lists.list_measurands(request.user, round, [row.values for row in reading.rows]),
        _("Import measurands"),
        introduction=_("A reference value or a sigma in a row becomes that measurand's own scoring."),
        back=round.get_absolute_url(),
    )


@needs(Right.DRAFT)
def enter(request: Request, pk: int, result: int | None = None) -> HttpResponse:
    measurand = measurand_or_404(pk)
    old = None if result is None else get_object_or_404(measurand.results, pk=result)
    initial: dict[str, Any] = {}
    if old:
        initial = {"lab": old.participant.code, "values": "; ".join(old.values), "U": old.U, "k": old.k}
    form = ResultForm(posted(request), initial=initial)
    form.fields["lab"].disabled = form.fields["reason"].required = old is not None

    def save() -> Measurand:
        if not old and measurand.results.filter(participant__code=form.cleaned_data["lab"]).exists():
            raise Refusal("lab", _("This participant already has a result. Correct it in the measurand's table."))
        try:
            record_results(request.user, measurand.round, [form.entry(measurand)], form.cleaned_data["reason"])
        except Refusal as refusal:
            raise Refusal.of(Fault(path.rpartition(".")[2], message) for path, message in refusal.faults) from None
        return measurand

    return form_page(request, form, save, (_("Correct a result: %s") if old else _("Enter a result: %s")) % measurand)


@needs(Right.DRAFT)
def exclude_result(request: Request, pk: int, result: int) -> HttpResponse:
    found, form = get_object_or_404(measurand_or_404(pk).results, pk=result), ExclusionForm(posted(request))
    return form_page(
        request,
        form,
        lambda: exclude(request.user, found, form.cleaned_data["reason"]).measurand,
        _("Exclude the result of %(lab)s for %(measurand)s") % {"lab": found.participant, "measurand": found.measurand},
        introduction=_("It is left out of the statistics, and is still scored."),
        submit=_("Exclude"),
    )


@needs(Right.DRAFT)
@require_POST
def include_result(request: Request, pk: int, result: int) -> HttpResponse:
    found = get_object_or_404(measurand_or_404(pk).results, pk=result)
    return act(request, lambda: include(request.user, found).measurand, found.measurand)
