"""The page of an import: paste or upload, preview, confirm. This package's docstring says how to use it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, cast

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import ngettext

from labunc import tables
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.layouts.matching import Arrangement
from labunc.tables import Column, Grid, Reading
from labunc.web.imports.entry import TableEntry
from labunc.web.imports.memory import Memory
from labunc.web.imports.preview import Preview
from labunc.web.imports.ways import Way, WayChoice
from labunc.web.pages import download

# Gives an import's columns from the form's values so far, and the grid if there is one yet.
_ChooseColumns = Callable[[Mapping[str, Any], Grid | None], Sequence[Column]]
Columns = Sequence[Column] | _ChooseColumns
TEMPLATE = "web/imports/page.html"


def template_download(columns: Sequence[Column], name: object) -> HttpResponse:
    """Return a CSV file with the headers and example rows of `columns`, to fill in."""
    content = tables.template(columns)
    return download(content, f"{name} template".lower(), "csv", "text/csv; charset=utf-8")


def import_page(
    request: HttpRequest,
    columns: Columns,
    save: Callable[[Reading, Any], Any],
    title: object,
    form: forms.BaseForm | None = None,
    review: Callable[[Reading, Any], Iterable[object]] | None = None,
    template: str = TEMPLATE,
    **context: Any,
) -> HttpResponse:
    """Serve the page of an import that only makes new records, and so cannot remove or overwrite anything."""

    def only_way(reading: Reading, form: Any) -> list[Way]:
        return [Way("add", "", lambda: save(reading, form))]

    return merge_page(request, columns, only_way, title, form, review, template, **context)


def merge_page(
    request: HttpRequest,
    columns: Columns,
    ways: Callable[[Reading, Any], Sequence[Way]],
    title: object,
    form: forms.BaseForm | None = None,
    review: Callable[[Reading, Any], Iterable[object]] | None = None,
    template: str = TEMPLATE,
    **context: Any,
) -> HttpResponse:
    """Serve the page of an import into something that may have rows. It asks which of the `ways` to take."""
    action = request.POST.get("action")
    table = TableEntry(request)
    if action == "template" or "template" in request.GET:
        return template_download(_expected(columns, form, None), title)

    memory = _memory(request, table, columns, form)
    expected = _expected(columns, form, table.grid)
    reading = table.read(expected)
    memory.see(reading, expected)

    # A confirmation counts only for the table as it was last previewed.
    confirming = action == "confirm" and table.was_seen
    choice = None
    if reading and reading.ok and (form is None or form.is_valid()):
        try:
            possible = ways(reading, form)
            if reading.ok:  # `ways` may have found a fault, or asked a question
                choice = WayChoice(request, possible, confirming)
            if confirming and choice and choice.chosen:
                with transaction.atomic():
                    if memory.remember(title):
                        outcome = choice.chosen.apply()
                        memory.announce()
                        return _done(request, outcome, len(reading.rows))
            if review and choice:
                context["review"] = list(review(reading, form))
        except Refusal as refusal:
            _place(refusal, reading, form)
        except Conflict as error:
            reading.fault(str(error))

    preview = None
    if reading:
        preview = Preview(table, reading, expected)
    context |= {
        "title": title,
        "form": form,
        "table": table,
        "columns": expected,
        "preview": preview,
        "choice": choice,
        "memory": memory,
        "template_depends": callable(columns) and form is not None,
        "changed_unseen": action == "confirm" and not table.was_seen,
    }

    table_is_faulty = table.error or (reading and reading.faults)
    form_is_faulty = action == "confirm" and form and form.errors
    way_is_missing = choice and choice.is_missing
    status = 200
    if table_is_faulty or form_is_faulty or way_is_missing or memory.error:
        status = 400
    return render(request, template, context, status=status)


def _memory(request: HttpRequest, table: TableEntry, columns: Columns, form: forms.BaseForm | None) -> Memory:
    """Return the remembered layouts for this table. One that applies also fills in the form's field `layout`."""
    field = None
    if form and form.is_bound:
        field = form.fields.get("layout")
    if not (form and callable(columns) and isinstance(field, forms.ChoiceField)):
        only = Arrangement("", "", _expected(columns, form, table.grid))
        return Memory(request, table, [only])

    values = _values(form)
    choices = cast(Iterable[tuple[str, object]], field.choices)
    arrangements = []
    for name, title in choices:
        if name:
            its_columns = columns(values | {"layout": name}, table.grid)
            arrangements.append(Arrangement(name, str(title), its_columns))

    # A field that is left at its initial value is no choice of the user's.
    chosen = ""
    if values["layout"] and values["layout"] != field.initial:
        chosen = values["layout"]
    memory = Memory(request, table, arrangements, chosen)
    if memory.arrangement != chosen:
        data = request.POST.copy()
        data["layout"] = memory.arrangement or field.initial or ""
        form.data = data
        form.full_clean()
    return memory


def _expected(columns: Columns, form: forms.BaseForm | None, grid: Grid | None) -> Sequence[Column]:
    if callable(columns):
        return columns(_values(form), grid)
    return columns


def _values(form: forms.BaseForm | None) -> dict[str, Any]:
    """Return what the form holds so far; a field that is not yet valid has its initial value."""
    if form is None:
        return {}
    form.is_valid()
    initial = {field.name: field.initial for field in form}
    cleaned = getattr(form, "cleaned_data", {})  # an unbound form has none
    return initial | cleaned


def _place(refusal: Refusal, reading: Reading, form: forms.BaseForm | None) -> None:
    """Put each fault beside the form's field that it names, or else in the table."""
    for fault in refusal.faults:
        if form is not None and fault.path in form.fields:
            form.add_error(fault.path, fault.message)
        else:
            reading.place(fault)


def _done(request: HttpRequest, outcome: Any, rows: int) -> HttpResponse:
    """Return the response after saving: the import's own, or a redirect to its record or URL."""
    if isinstance(outcome, HttpResponse):
        return outcome
    messages.success(request, ngettext("%s row was imported.", "%s rows were imported.", rows) % rows)
    return redirect(outcome)
