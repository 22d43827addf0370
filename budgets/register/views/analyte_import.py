"""Importing a method's analytes and their limits from a table."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from budgets.register.analyte_table import COLUMNS, analyte_rows
from budgets.register.models import Method
from budgets.register.services import methods as services
from labunc.accounts.roles import Right
from labunc.calc.refusal import Refusal
from labunc.records.names import name_key
from labunc.tables import Reading
from labunc.web.imports import Loss, Way, add_or_replace, losses_between, merge_page
from labunc.web.pages import Request, needs
from labunc.web.templatetags.figures import plain


@needs(Right.DRAFT)
def import_analytes(request: Request, pk: int) -> HttpResponse:
    """Import a table of analytes, which either adds to the method's or replaces them."""
    method = get_object_or_404(Method, pk=pk)

    def ways(reading: Reading, _form: None) -> list[Way]:
        rows = analyte_rows(reading, method.unit)

        def save(service: Any) -> Method:
            service(request.user, method, rows, "Imported")
            return method

        add = Way(
            "add",
            _("Add the table's analytes, and update those that are there"),
            partial(save, services.set_analytes),
            summary=[_counts(method, rows), _("An empty cell changes nothing.")],
            losses=_losses(method, rows, replacing=False),
        )
        replace = Way(
            "replace",
            _("Replace the analytes and their limits with the table's"),
            partial(save, services.replace_analytes),
            losses=_losses(method, rows, replacing=True),
            obstacle=_obstacle(method, rows),
        )
        return add_or_replace(add, replace)

    title = _("Import the analytes of %s") % method.code
    introduction = _("Limits are in the method's unit unless a header names another.")
    return merge_page(request, COLUMNS, ways, title, introduction=introduction, back=method.get_absolute_url())


def _counts(method: Method, rows: Sequence[services.AnalyteRow]) -> str:
    keys = {name_key(row["name"]) for row in rows}
    known = len(keys.intersection(method.analytes.values_list("key", flat=True)))
    return _("New analytes: %(new)s. Already in the method: %(known)s.") % {"new": len(keys) - known, "known": known}


def _obstacle(method: Method, rows: Sequence[services.AnalyteRow]) -> str:
    """Return why the table cannot replace the method's analytes; empty where it can."""
    try:
        services.require_removable(method, services.analytes_not_in(method, rows))
    except Refusal as refusal:
        return refusal.faults[0].message
    return ""


def _losses(method: Method, rows: Sequence[services.AnalyteRow], replacing: bool) -> list[Loss]:
    """Return the analytes and limits that the import would remove or overwrite."""
    given = {name_key(row["name"]): row for row in rows}
    before = {}
    after = {}
    for analyte in method.analytes.all():
        limits = analyte.own_limits._asdict()
        row = given.get(analyte.key)
        before[analyte.name] = _facts(limits, method.unit)
        if not replacing:
            after[analyte.name] = _facts({**limits, **(row or {})}, method.unit)
        elif row:
            after[analyte.name] = _facts(row, method.unit)
    return losses_between(before, after)


def _facts(limits: Mapping[str, Any], unit: str) -> dict[str, str]:
    facts = {}
    for column in COLUMNS:
        if column.numeric and limits.get(column.name) is not None:
            facts[column.title] = f"{plain(limits[column.name])} {unit}".strip()
    return facts
