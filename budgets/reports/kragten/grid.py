"""The Kragten table (Eurachem/CITAC CG 4 E.2): a column for each input, in which that input is raised by its u."""

from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell as at

from budgets.calc.budget.model import Model
from budgets.reports.kragten.formulas import Line, lines_of
from labunc.errors import Conflict
from labunc.reports.workbook import Cell, Formula, Sheet, Styled

VALUE, U, FIRST_RAISED = 3, 4, 5  # columns
# With more inputs the table shows only its diagonal, and the formulas read the other values from their own column.
MOST_IN_FULL = 100
MOST_OPERATIONS = 3_000_000  # in all columns together


class Live(NamedTuple):
    """A cell's address, or an expression, with what it comes to."""

    address: str
    value: float


class Grid:
    """`top` is the row of its header, and `step` the cell with the fraction of u to raise each input by."""

    def __init__(self, sheet: Sheet, model: Model, top: int, step: str) -> None:
        self.sheet, self.model, self.top, self.step = sheet, model, top, step
        self.count = len(model.estimates)
        if len(model.program.steps) * (self.count + 1) > MOST_OPERATIONS:
            raise Conflict(_("These equations are too long to repeat for every input in a spreadsheet."))
        self.lines = lines_of(model.program)
        self.rows = {index: top + 1 + index for index in range(self.count)}
        self.names = {index: estimate.symbol for index, estimate in enumerate(model.estimates)}
        for position, line in enumerate(self.lines):
            self.rows.setdefault(line.slot, top + 1 + self.count + position)
            self.names.setdefault(line.slot, line.symbol or _("step %(n)s") % {"n": position + 1})
        self.result_row = top + self.count + len(self.lines)
        # Column 0 holds the estimates; column i + 1 has input i raised.
        points = model.centre[:, None] + np.hstack([np.zeros((self.count, 1)), np.diag(model.covariance.u)])
        found = model.program.evaluate(list(points))
        self.found = {slot: np.broadcast_to(found[slot], self.count + 1) for slot in self.rows}
        results = self.found[model.program.measurand.slot]
        self.result = Live(at(self.result_row, VALUE), float(results[0]))
        self.changes = [
            Live(sheet.address(self.result_row + 1, FIRST_RAISED + index), change)
            for index, change in enumerate(results[1:] - results[0])
        ]
        self.squares = Live(at(self.result_row + 2, VALUE), sum(change.value**2 for change in self.changes))

    def value_of(self, index: int) -> str:
        return self.sheet.address(self.rows[index], VALUE)

    def square_of(self, index: int) -> str:
        return self.sheet.address(self.result_row + 2, FIRST_RAISED + index)

    def write(self, uncertainties: list[Live]) -> None:
        self.sheet.next_row = self.top
        raised = (f"{estimate.symbol} + u" for estimate in self.model.estimates)
        self.sheet.header([_("Symbol"), _("What it is"), _("Unit")], [_("Value"), "u", *raised])
        for index, u in enumerate(uncertainties):
            self._write_input(index, u)
        for line in self.lines:
            self._write_line(line)
        self._write_changes()

    def _write_input(self, index: int, u: Live) -> None:
        estimate, row = self.model.estimates[index], self.rows[index]
        own = (Styled(estimate.value, "input"), Styled(Formula(*u), "input"))
        self.sheet.add(estimate.symbol, estimate.name, estimate.unit, *own)
        value = at(row, VALUE, True, True)
        for other in range(self.count if self.count <= MOST_IN_FULL else 0):
            self.sheet.write(row, FIRST_RAISED + other, Formula(value, estimate.value))
        raised = Formula(f"{value}+{self.step}*{at(row, U, True, True)}", self.found[index][index + 1])
        self.sheet.write(row, FIRST_RAISED + index, Styled(raised, "marked"))

    def _write_line(self, line: Line) -> None:
        def formula(raised: int | None) -> Formula:
            def cell(slot: int) -> str:
                is_blank = self.count > MOST_IN_FULL and slot < self.count and slot != raised
                return str(at(self.rows[slot], VALUE if raised is None or is_blank else FIRST_RAISED + raised))

            return Formula(line.term.written(cell), self.found[line.slot][0 if raised is None else raised + 1])

        words = line.term.written(self.names.__getitem__)
        cells: list[Cell] = [line.symbol or self.names[line.slot], words, line.unit, formula(None), None]
        self.sheet.add(*cells, *map(formula, range(self.count)), style="strong" if line is self.lines[-1] else "")

    def _write_changes(self) -> None:
        row, unit = self.result_row, self.model.program.measurand.unit
        columns = list(enumerate((change.value for change in self.changes), FIRST_RAISED))
        base, total = at(row, VALUE, True, True), at(row + 2, VALUE, True, True)
        changes = [Formula(f"({at(row, column)}-{base})/{self.step}", size) for column, size in columns]
        self.sheet.add(_("Change"), _("The input's contribution"), unit, None, None, *changes)
        squares = [Formula(f"{at(row + 1, column)}^2", size**2) for column, size in columns]
        summed = Formula(f"SUM({at(row + 2, U)}:{at(row + 2, U + self.count)})", self.squares.value)
        self.sheet.add(_("Square"), _("Their sum, then each"), None, summed, None, *squares)
        shares = [
            Formula(f"IF({total}=0,0,{at(row + 2, column)}/{total})", size**2 / (self.squares.value or 1))
            for column, size in columns
        ]
        self.sheet.add(_("Share"), None, None, None, None, *(Styled(share, "", "0.0%") for share in shares))
