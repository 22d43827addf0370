"""A pasted or uploaded table on its way into the fields of a schema form."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from labunc.tables import read_table
from labunc.tables.inputs import LAYOUTS, Filled, Layout, plain_layout
from labunc.web.imports import Preview, TableEntry, template_download

MOST_FORM_ROWS = 1000


class TableStep:
    """`data` is what the form holds. A table in a layout of the calculation `name` fills it, once confirmed."""

    def __init__(self, request: HttpRequest, name: str, data: dict[str, Any], example: object = None) -> None:
        self.name, self.data, self._example = name, data, example
        self.action = request.POST.get("action", "")
        self.layouts = LAYOUTS.get(name, ())
        self.chosen = next((one for one in self.layouts if one.name == request.POST.get("table-layout")), None)
        self.table = TableEntry(request)
        self.preview: Preview | None = None
        if self.table and self.layouts and self.action != "template":
            self._take_table()

    @cached_property
    def layout(self) -> Layout | None:
        if self.chosen or not (grid := self.table.grid):
            return self.chosen
        return plain_layout(self.layouts, lambda layout: read_table(grid, layout.columns, self.table.options))

    def _take_table(self) -> None:
        if self.action == "discard":
            self.table = TableEntry(HttpRequest())
        elif self.layout and (reading := self.table.read(self.layout.columns)):
            # The worked example's other figures must not mix with the user's own rows.
            filled = Filled(self.layout, reading, {} if self.data == self._example else self.data)
            if _most_rows(filled.data) > MOST_FORM_ROWS:
                reading.fault(_("This is too many rows for a form. Use the API or the command line."))
            if reading.ok and self.action == "use" and self.table.was_seen:
                self.data, self.table = filled.data, TableEntry(HttpRequest())
            else:
                self.preview = Preview(self.table, reading, self.layout.columns)
        elif self.table.grid and not self.layout:
            self.table.error = _("The headers do not say how this table is arranged. Choose its arrangement.")

    def template(self) -> HttpResponse | None:
        """The empty table to download, if that was asked for."""
        if self.action == "template" and self.layouts:
            return template_download((self.chosen or self.layouts[0]).columns, self.name)
        return None

    @property
    def context(self) -> dict[str, Any]:
        """For web/calculation_pages/table.html."""
        return {"attempt": self, "table": self.table, "preview": self.preview, "changed_unseen": self.action == "use"}


def _most_rows(data: Any) -> int:
    """The length of the longest list that a form shows row by row."""
    if isinstance(data, dict):
        return max(map(_most_rows, data.values()), default=0)
    return len(data) if isinstance(data, list) and data and isinstance(data[0], dict) else 0
