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
    """The Kragten table of a model, with the address and the value of each cell that other sheets refer to.

    `top` is the row of its header, and `step` the cell with the fraction of u to raise each input by.
    """

    def __init__(self, sheet: Sheet, model: Model, top: int, step: str) -> None:
        self.sheet = sheet
        self.model = model
        self.top = top
        self.step = step
        self.count = len(model.estimates)
        if len(model.program.steps) * (self.count + 1) > MOST_OPERATIONS:
            raise Conflict(_("These equations are too long to repeat for every input in a spreadsheet."))

        # The row and the name of each slot of the program. The inputs are its first slots.
        self.lines = lines_of(model.program)
        self.rows = {index: top + 1 + index for index in range(self.count)}
        self.names = {index: estimate.symbol for index, estimate in enumerate(model.estimates)}
        for position, line in enumerate(self.lines, 1):
            name = line.symbol
            if not name:
                name = _("step %(n)s") % {"n": position}
            self.rows.setdefault(line.slot, top + self.count + position)
            self.names.setdefault(line.slot, name)
        self.result_row = top + self.count + len(self.lines)

        # Column 0 holds the estimates; column i + 1 has input i raised.
        none_raised = np.zeros((self.count, 1))
        raised_by = np.hstack([none_raised, np.diag(model.covariance.u)])
        points = model.centre[:, None] + raised_by
        values = model.program.evaluate(list(points))
        self.values = {slot: np.broadcast_to(values[slot], self.count + 1) for slot in self.rows}

        results = self.values[model.program.measurand.slot]
        self.result = Live(at(self.result_row, VALUE), float(results[0]))
        self.changes = [
            Live(sheet.address(self.result_row + 1, FIRST_RAISED + index), change)
            for index, change in enumerate(results[1:] - results[0])
        ]
        sum_of_squares = sum(change.value**2 for change in self.changes)
        self.squares = Live(at(self.result_row + 2, VALUE), sum_of_squares)

    def value_of(self, index: int) -> str:
        """Return the address of an input's value."""
        return self.sheet.address(self.rows[index], VALUE)

    def square_of(self, index: int) -> str:
        """Return the address of an input's squared contribution."""
        return self.sheet.address(self.result_row + 2, FIRST_RAISED + index)

    def write(self, uncertainties: list[Live]) -> None:
        """Write the table, given the cell that holds each input's u."""
        self.sheet.next_row = self.top
        labels = [_("Symbol"), _("What it is"), _("Unit")]
        raised = [f"{estimate.symbol} + u" for estimate in self.model.estimates]
        self.sheet.header(labels, [_("Value"), "u", *raised])
        for index, u in enumerate(uncertainties):
            self._write_input(index, u)
        for line in self.lines:
            self._write_line(line)
        self._write_changes()

    def _write_input(self, index: int, u: Live) -> None:
        estimate = self.model.estimates[index]
        row = self.rows[index]
        editable = (Styled(estimate.value, "input"), Styled(Formula(*u), "input"))
        self.sheet.add(estimate.symbol, estimate.name, estimate.unit, *editable)
        value_cell = at(row, VALUE, True, True)
        u_cell = at(row, U, True, True)
        if self.count <= MOST_IN_FULL:
            for other in range(self.count):
                self.sheet.write(row, FIRST_RAISED + other, Formula(value_cell, estimate.value))
        raised_value = self.values[index][index + 1]
        raised = Formula(f"{value_cell}+{self.step}*{u_cell}", raised_value)
        self.sheet.write(row, FIRST_RAISED + index, Styled(raised, "marked"))

    def _write_line(self, line: Line) -> None:
        name = line.symbol
        if not name:
            name = self.names[line.slot]
        words = line.term.written(lambda slot: self.names[slot])
        cells: list[Cell] = [name, words, line.unit, self._formula(line, None), None]
        cells += [self._formula(line, index) for index in range(self.count)]
        if line is self.lines[-1]:
            self.sheet.add(*cells, style="strong")
        else:
            self.sheet.add(*cells)

    def _formula(self, line: Line, raised: int | None) -> Formula:
        """Return a row's formula in the column of one raised input, or with None in that of the estimates."""
        expression = line.term.written(lambda slot: self._cell(slot, raised))
        values = self.values[line.slot]
        if raised is None:
            return Formula(expression, values[0])
        return Formula(expression, values[raised + 1])

    def _cell(self, slot: int, raised: int | None) -> str:
        """Return the address from which a formula in that column reads a slot."""
        is_other_input = slot < self.count and slot != raised
        is_blank = is_other_input and self.count > MOST_IN_FULL
        if raised is None or is_blank:
            return str(at(self.rows[slot], VALUE))
        return str(at(self.rows[slot], FIRST_RAISED + raised))

    def _write_changes(self) -> None:
        """Write three rows: each input's change to the result, the square of that, and its share."""
        change_row = self.result_row + 1
        square_row = self.result_row + 2
        result_cell = at(self.result_row, VALUE, True, True)
        total_cell = at(square_row, VALUE, True, True)
        total = self.squares.value
        if not total:
            total = 1  # every share is then 0

        changes = []
        squares = []
        shares = []
        for column, change in enumerate(self.changes, FIRST_RAISED):
            raised_result = at(self.result_row, column)
            changes.append(Formula(f"({raised_result}-{result_cell})/{self.step}", change.value))
            square = change.value**2
            squares.append(Formula(f"{at(change_row, column)}^2", square))
            square_cell = at(square_row, column)
            share = Formula(f"IF({total_cell}=0,0,{square_cell}/{total_cell})", square / total)
            shares.append(Styled(share, "", "0.0%"))
        all_squares = f"{at(square_row, U)}:{at(square_row, U + self.count)}"
        summed = Formula(f"SUM({all_squares})", self.squares.value)

        unit = self.model.program.measurand.unit
        self.sheet.add(_("Change"), _("The input's contribution"), unit, None, None, *changes)
        self.sheet.add(_("Square"), _("Their sum, then each"), None, summed, None, *squares)
        self.sheet.add(_("Share"), None, None, None, None, *shares)
