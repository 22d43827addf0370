"""One request to a calculation's page: the input as it stands, a table on its way in, and the answer."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from labunc.calc.refusal import Fault, Refusal
from labunc.web.calculation_pages.each import GroupAnswer, answers_for_each
from labunc.web.calculation_pages.shown import Shown
from labunc.web.calculation_pages.table_step import TableStep
from labunc.web.schema_forms import SchemaForm, read_form

if TYPE_CHECKING:
    from labunc.web.calculation_pages.page import CalculationPage


class Attempt(TableStep):
    """`initial` is the input that the page opens with. `calculate` replaces plainly running the calculation."""

    def __init__(
        self,
        request: HttpRequest,
        page: "CalculationPage",
        initial: dict[str, Any] | None = None,
        calculate: Callable[[dict[str, Any]], Shown] | None = None,
    ) -> None:
        self.request, self.page, self._calculate = request, page, calculate or self._run
        self.faults: list[Fault] = []
        self.is_example = request.method != "POST" and initial is None and "example" in request.GET
        if request.method == "POST":
            data = read_form(page.calculation.given, request.POST)
        else:
            data = page.example.input if self.is_example else initial or {}
        super().__init__(request, page.name, data, page.example.input)
        # A view with a calculation of its own is about one record, and so about one group.
        if self.preview and calculate is None:
            self.preview.offers_each = True

    def _run(self, data: dict[str, Any]) -> Shown:
        calculation = self.page.calculation
        given = calculation.read(data)
        if calculation.is_long(given):
            raise Refusal("", _("This takes too long for a page. Use the API or the command line."))
        return self.page.show(given, calculation.run(given))

    @cached_property
    def shown(self) -> Shown | None:
        """None while a table awaits its confirmation, since the answer would be that of other data."""
        if self.table or not (self.data or self.request.method == "POST"):
            return None
        try:
            return self._calculate(self.data)
        except Refusal as refusal:
            self.faults += refusal.faults
            return None

    @property
    def each(self) -> list[GroupAnswer]:
        """An answer for each group of the table, if that was asked for."""
        if not (self.preview and self.preview.offers_each and self.layout):
            return []
        data = {} if self.data == self.page.example.input else self.data
        return answers_for_each(self.page.calculation, self.layout, self.preview.reading, data)

    def response(self, **context: Any) -> HttpResponse:
        if template := self.template():
            return template
        context = {
            "title": self.page.title,
            "page": self.page,
            "shown": self.shown,
            "each": self.each,
            "form": SchemaForm(self.page.name, self.data, self.faults),
            **self.context,
        } | context
        return render(self.request, self.page.template, context, status=400 if self.faults else 200)
