"""The sheet that turns each component's stated figure into its input's standard uncertainty."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell as at

from budgets.calc.budget.components import BaseComponent
from budgets.calc.budget.covariance import least
from budgets.calc.budget.document import BudgetInput, Input
from budgets.calc.budget.estimates import Effect
from budgets.reports.kragten.grid import Grid, Live
from budgets.reports.stated import Stated, stated, typed_components
from labunc.reports.workbook import Cell, Formula, Sheet, Styled

COMPONENT_WIDTHS = (12, 34, 13, 14, 13, 7, 13, 18, 18, 18, 20, 50)
FIGURE, DIVISOR, TIMES, OF_VALUE, OWN, COUNTED, CONTRIBUTION = range(3, 10)  # columns


@dataclass
class Cause:
    """One random cause, with what it contributes through each input that it moves."""

    name: str
    dof: float | None = None
    contributions: dict[int, Live] = field(default_factory=dict)


class Components:
    def __init__(self, sheet: Sheet, grid: Grid, given: BudgetInput) -> None:
        self.sheet, self.grid = sheet, grid
        self.causes: dict[object, Cause] = {}
        figures = (
            _("Stated figure"),
            _("Divisor"),
            _("Times"),
            _("Of the value"),
            "u",
            _("Counted"),
            _("Contribution"),
        )
        titles = (Styled(title, "figure header") for title in figures)
        sheet.add(
            _("Input"), _("Component"), _("Distribution"), *titles, _("Shared effect"), _("Source"), style="header"
        )
        sheet.freeze(1, 2)
        self.uncertainties = [self._write_input(index, item) for index, item in enumerate(given.inputs)]

    def _write_input(self, index: int, given: Input) -> Live:
        estimate, top = self.grid.model.estimates[index], self.sheet.next_row
        effects = estimate.effects
        u = Live(at(top, COUNTED), float(self.grid.model.covariance.u[index]))
        total = f"SQRT(SUMSQ({at(top + 1, COUNTED)}:{at(top + len(effects), COUNTED)}))" if effects else "0"
        self.sheet.add(estimate.symbol, estimate.name, *[None] * 6, Formula(total, u.value), style="strong")
        together: dict[object, dict[int, Effect]] = defaultdict(dict)
        for effect, typed in zip(effects, typed_components(given, len(effects)), strict=True):
            if not effect.covered:
                together[effect.shared or self.sheet.next_row][self.sheet.next_row] = effect
            self._write_component(index, effect, typed)
        for key, rows in together.items():
            self._count(index, u, key, rows)
        return Live(self.sheet.address(top, COUNTED), u.value)

    def _write_component(self, index: int, effect: Effect, typed: BaseComponent | None) -> None:
        row, figures = self.sheet.next_row, stated(typed) if typed else Stated(effect.u)
        relative = "" if figures.of_value is None else f"*{at(row, OF_VALUE)}*ABS({self.grid.value_of(index)})"
        u = Formula(f"{at(row, FIGURE)}/{at(row, DIVISOR)}*SQRT({at(row, TIMES)}){relative}", effect.u)
        cells: list[Cell] = [Styled(figures.figure, "input"), figures.divisor, figures.times, figures.of_value, u]
        covered = Styled(_("covered by the precision study"), "muted") if effect.covered else None
        self.sheet.add(None, effect.name, effect.distribution, *cells, covered, None, effect.shared, effect.source)

    def _count(self, index: int, u: Live, key: object, rows: dict[int, Effect]) -> None:
        """Components of one input that are the same effect add up, with their signs, in the first of their rows."""
        first, change = min(rows), self.grid.changes[index]
        signed = "".join(f"{'-' if effect.sign < 0 else '+'}{at(row, OWN)}" for row, effect in rows.items())
        load = math.fsum(effect.sign * effect.u for effect in rows.values())
        self.sheet.write(first, COUNTED, Formula(signed.removeprefix("+"), load))
        # Its part of the input's contribution, so that it also follows a u that is typed over.
        size = load / u.value * change.value if u.value else 0.0
        formula = f"IF({u.address}=0,0,{at(first, COUNTED)}/{u.address}*{change.address})"
        self.sheet.write(first, CONTRIBUTION, Formula(formula, size))
        name = rows[first].shared or f"{self.grid.names[index]}: {rows[first].name}"
        cause = self.causes.setdefault(key, Cause(name))
        cause.dof = least([cause.dof, *(effect.dof for effect in rows.values() if effect.u)])
        cause.contributions[index] = Live(self.sheet.address(first, CONTRIBUTION), size)
