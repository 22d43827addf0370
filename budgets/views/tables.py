"""The rows of a budget from a table: the QC recoveries of many analytes, or the data of a top-down estimate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from budgets import services
from budgets.calc.studies.top_down import TopDownInput
from budgets.models import Budget, Kind
from labunc.accounts.roles import Right
from labunc.calc.refusal import Refusal, quoted
from labunc.records.names import name_key
from labunc.tables import Column, Grid, Reading
from labunc.tables.inputs import LAYOUTS, Filled
from labunc.web.calculation_pages.table_step import MOST_FORM_ROWS
from labunc.web.imports import import_page
from labunc.web.pages import Request, needs, posted
from labunc.web.schema_forms import misfits

ANALYTE = Column("analyte", "Analyte", "text", ("compound", "pesticide", "substance", "name"))
RECOVERY = ("recovery", "recoveries", "recovery percent", "rec", "value", "result")
RECOVERIES = {
    "long": (
        Column(**vars(ANALYTE) | {"examples": ("Boscalid", "Boscalid", "Captan", "Captan")}),
        Column("recovery", "Recovery, %", "percent", RECOVERY, gaps=True, examples=(96, 88, 74, 81)),
    ),
    "rows": (
        Column(**vars(ANALYTE) | {"examples": ("Boscalid", "Captan")}),
        Column("recovery", "Run", "percent", gaps=True, takes="rest", examples=((96, 88, 102), (74, 81, 69))),
    ),
    "columns": (
        Column("run", "Run", "text", ("date", "batch", "day", "no", "sample"), required=False, examples=("1", "2")),
        Column("recovery", "Analyte", "percent", gaps=True, takes="rest", examples=((96, 74), (88, 81))),
    ),
}


class LayoutForm(forms.Form):
    layout = forms.ChoiceField(
        label=_("The table has"),
        initial="rows",
        choices=[
            ("rows", _("a row for each analyte, and a column for each run")),
            ("columns", _("a column for each analyte, and a row for each run")),
            ("long", _("a row for each recovery, with its analyte")),
        ],
    )


def _columns(values: Mapping[str, Any], _grid: Grid | None) -> tuple[Column, ...]:
    return RECOVERIES[values["layout"]]


def _cells(reading: Reading, layout: str) -> Iterator[tuple[str, Any]]:
    for row in reading.rows:
        found = row.values["recovery"]
        if layout == "columns":
            yield from zip((source.label for source in reading.sources["recovery"]), found, strict=True)
        else:
            yield from ((str(row.values["analyte"]), cell) for cell in (found if layout == "rows" else [found]))


def analytes_of(reading: Reading, layout: str) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for name, recovery in _cells(reading, layout):
        if not name.strip():
            raise Refusal("", "A column has no header to name its analyte.")
        row = found.setdefault(name_key(name), {"analyte": name, "recoveries_percent": []})
        if recovery is not None:
            row["recoveries_percent"].append(float(recovery))
    for row in found.values():
        if len(row["recoveries_percent"]) < 2:
            raise Refusal("", f"{quoted(row['analyte'])} has fewer than two recoveries. Is the layout the right one?")
    return list(found.values())


@needs(Right.DRAFT)
def import_table(request: Request, pk: int) -> HttpResponse:
    with_tables = Budget.objects.filter(kind__in=(Kind.RECOVERIES, Kind.TOP_DOWN)).exclude(document__has_key="study")
    budget = get_object_or_404(with_tables, pk=pk)
    return (_recoveries if budget.kind == Kind.RECOVERIES else _top_down)(request, budget)


def _top_down(request: Request, budget: Budget) -> HttpResponse:
    layouts, form = {layout.name: layout for layout in LAYOUTS["top-down"]}, forms.Form(posted(request))
    choices = [(name, layout.title) for name, layout in layouts.items()]
    form.fields["layout"] = forms.ChoiceField(label=_("The table has"), choices=choices, initial=choices[0][0])

    def filled(reading: Reading) -> dict[str, Any]:
        data = Filled(layouts[form.cleaned_data["layout"]], reading, budget.document).data
        if reading.faults:
            raise Refusal("", reading.faults.pop().message)
        if len(reading.rows) > MOST_FORM_ROWS:
            raise Refusal("", f"The editor shows {MOST_FORM_ROWS} rows at most. Send more through the API.")
        for fault in misfits(TopDownInput, data):  # left from another kind of evidence
            data.get("bias", {}).pop(fault.path.removeprefix("bias."), None)
        return data

    def save(reading: Reading, _form: forms.Form) -> Budget:
        budget.document = filled(reading)
        return services.edit_budget(request.user, budget, reason="Imported a table")

    def columns(values: Mapping[str, Any], _grid: Grid | None) -> Sequence[Column]:
        return layouts[values["layout"]].columns

    return import_page(request, columns, save, _("Import into the budget"), form, back=budget.get_absolute_url())


def _recoveries(request: Request, budget: Budget) -> HttpResponse:
    def review(reading: Reading, form: LayoutForm) -> Iterator[str]:
        found = analytes_of(reading, form.cleaned_data["layout"])
        counts = {"analytes": len(found), "recoveries": sum(len(row["recoveries_percent"]) for row in found)}
        yield _("%(recoveries)s recoveries of %(analytes)s analytes will replace the budget's table.") % counts

    def save(reading: Reading, form: LayoutForm) -> Budget:
        budget.document |= {"analytes": analytes_of(reading, form.cleaned_data["layout"])}
        return services.edit_budget(request.user, budget, reason="Imported a table")

    form = LayoutForm(posted(request))
    return import_page(request, _columns, save, _("Import recoveries"), form, review, back=budget.get_absolute_url())
