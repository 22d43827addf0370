from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import ngettext

from labunc import tables
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.tables import Column, Grid, Reading
from labunc.web.imports.entry import TableEntry
from labunc.web.imports.preview import Preview
from labunc.web.pages import download

Columns = Sequence[Column] | Callable[[Mapping[str, Any], Grid | None], Sequence[Column]]


def template_download(columns: Sequence[Column], name: object) -> HttpResponse:
    return download(tables.template(columns), f"{name} template".lower(), "csv", "text/csv; charset=utf-8")


def import_page(
    request: HttpRequest,
    columns: Columns,
    save: Callable[[Reading, Any], Any],
    title: object,
    form: forms.BaseForm | None = None,
    review: Callable[[Reading, Any], Iterable[object]] | None = None,
    template: str = "web/imports/page.html",
    **context: Any,
) -> HttpResponse:
    """See this package's docstring."""
    action, table = request.POST.get("action"), TableEntry(request)
    wants_template = action == "template" or "template" in request.GET
    expected = columns(_values(form), None if wants_template else table.grid) if callable(columns) else columns
    if wants_template:
        return template_download(expected, title)
    reading = table.read(expected)
    if reading and reading.ok and (form is None or form.is_valid()):
        try:
            if action == "confirm" and table.was_seen:
                with transaction.atomic():
                    outcome = save(reading, form)
                return _done(request, outcome, len(reading.rows))
            context["review"] = list(review(reading, form)) if review else []
        except Refusal as refusal:
            _place(refusal, reading, form)
        except Conflict as error:
            reading.fault(str(error))
    context |= {
        "title": title,
        "form": form,
        "table": table,
        "columns": expected,
        "preview": reading and Preview(table, reading, expected),
        "template_depends": callable(columns) and form is not None,
        "changed_unseen": action == "confirm" and not table.was_seen,
    }
    refused = table.error or (reading and reading.faults) or (action == "confirm" and form and form.errors)
    return render(request, template, context, status=400 if refused else 200)


def _values(form: forms.BaseForm | None) -> dict[str, Any]:
    """What the form holds so far; a field that is not yet valid has its initial value."""
    if form is None:
        return {}
    form.is_valid()
    return {field.name: field.initial for field in form} | getattr(form, "cleaned_data", {})


def _place(refusal: Refusal, reading: Reading, form: forms.BaseForm | None) -> None:
    for fault in refusal.faults:
        if form is not None and fault.path in form.fields:
            form.add_error(fault.path, fault.message)
        else:
            reading.place(fault)


def _done(request: HttpRequest, outcome: Any, rows: int) -> HttpResponse:
    if isinstance(outcome, HttpResponse):
        return outcome
    messages.success(request, ngettext("%s row was imported.", "%s rows were imported.", rows) % rows)
    return redirect(outcome)
