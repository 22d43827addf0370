from typing import Any

from django.db.models import Count, Min
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _

from budgets.register import services
from budgets.register.analyte_table import COLUMNS, analyte_rows
from budgets.register.filters import IN_USE, MethodFilter
from budgets.register.forms import AnalyteForm, MethodForm
from budgets.register.models import Analyte, Method
from labunc.accounts.roles import Right
from labunc.records.names import name_key
from labunc.tables import Reading
from labunc.web.imports import import_page
from labunc.web.pages import Request, form_page, list_page, needs, posted


@needs(Right.READ)
def methods(request: Request) -> HttpResponse:
    records = Method.objects.annotate(analyte_count=Count("analytes"), first_analyte=Min("analytes__name"))
    return list_page(request, "register/methods.html", records.order_by("code_key"), MethodFilter, IN_USE)


@needs(Right.READ)
def method(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Method, pk=pk)
    analytes = [
        (analyte, zip(record.limits(analyte), analyte.own_limits, strict=True)) for analyte in record.analytes.all()
    ]
    return render(request, "register/method.html", {"record": record, "method": record, "analytes": analytes})


@needs(Right.DRAFT)
def edit_method(request: Request, pk: int | None = None) -> HttpResponse:
    record = Method() if pk is None else get_object_or_404(Method, pk=pk)
    title = _("Edit %s") % record.code if pk else _("New method")
    form = MethodForm(posted(request), instance=record)
    return form_page(
        request, form, lambda: services.save_method(request.user, record, form.analyte_rows, form.why), title
    )


@needs(Right.DRAFT)
def edit_analyte(request: Request, pk: int) -> HttpResponse:
    analyte = get_object_or_404(Analyte, pk=pk)
    title = f"{analyte.method.code} · {analyte}"
    introduction = _("Limits are in the method's unit. One that is left empty is the method's.")
    form = AnalyteForm(posted(request), instance=analyte)
    return form_page(
        request, form, lambda: services.save_analyte(request.user, analyte, form.why), title, introduction=introduction
    )


@needs(Right.DRAFT)
def import_analytes(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Method, pk=pk)

    def review(reading: Reading, form: Any) -> list[str]:
        keys = {name_key(row["name"]) for row in analyte_rows(reading, record.unit)}
        known = len(keys.intersection(record.analytes.values_list("key", flat=True)))
        counts = {"new": len(keys) - known, "known": known}
        return [_("New analytes: %(new)s. Already in the method, and given these limits: %(known)s.") % counts]

    def save(reading: Reading, form: Any) -> Method:
        services.set_analytes(request.user, record, analyte_rows(reading, record.unit), "Imported")
        return record

    introduction = _("Limits are in the method's unit unless a header names another. An empty cell changes nothing.")
    title = _("Import the analytes of %s") % record.code
    return import_page(
        request, COLUMNS, save, title, review=review, introduction=introduction, back=record.get_absolute_url()
    )
