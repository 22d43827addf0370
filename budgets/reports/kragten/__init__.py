"""A budget as a Kragten workbook. Every figure is a formula, written together with its value."""

import math

import numpy as np
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell as at

from budgets.calc.budget.document import BudgetInput, Coverage
from budgets.calc.budget.model import build_model
from budgets.calc.budget.propagation import USUAL_K, USUAL_PROBABILITY, coverage_factor
from budgets.calc.budget.result import BudgetResult
from budgets.reports.kragten.combination import CORRELATION_WIDTHS, FREEDOM_WIDTHS, Combination, write_freedom
from budgets.reports.kragten.components import COMPONENT_WIDTHS, Components
from budgets.reports.kragten.formulas import number
from budgets.reports.kragten.grid import VALUE, Grid, Live
from labunc.reports.workbook import Formula, Sheet, Styled, Workbook

# Rows of the summary, counted from its header.
VARIANCE, U, DOF, K, STEP, TABLE = 2, 3, 4, 5, 7, 12
NEARLY_INFINITE = 1e9  # degrees of freedom; TINV takes little more


def kragten_widths(inputs: int) -> list[float]:
    return [16, 52, 11, *[18] * (inputs + 2)]


def write_kragten(book: Workbook, sheet: Sheet, given: BudgetInput, result: BudgetResult) -> None:
    """Below what `sheet` already holds, with the working on further sheets."""
    top = sheet.next_row
    with np.errstate(all="ignore"):
        grid = Grid(sheet, build_model(given), top + TABLE, at(top + STEP, VALUE, True, True))
        components = Components(book.sheet(_("Components"), COMPONENT_WIDTHS), grid, given)
        grid.write(components.uncertainties)
        combination = Combination(grid, given, components.causes.values())
        variance, dof = grid.squares, Formula('"∞"', "∞")
        if combination.is_correlated:
            added = combination.write_correlations(book.sheet(_("Correlations"), CORRELATION_WIDTHS))
            variance = Live(f"MAX(0,{variance.address}+{added.address})", np.maximum(0, variance.value + added.value))
        if parts := combination.parts_with_finite_freedom():
            whole = Live(sheet.address(top + VARIANCE, VALUE), variance.value)
            dof = _effective(write_freedom(book.sheet(_("Degrees of freedom"), FREEDOM_WIDTHS), parts, whole))
    sheet.next_row = top
    _write_summary(sheet, grid.result, variance, dof, given.coverage or Coverage(), result)


def _effective(inverse: Live) -> Formula:
    least = 1 / NEARLY_INFINITE
    expression = f'IF({inverse.address}>{number(least)},1/{inverse.address},"∞")'
    return Formula(expression, "∞" if inverse.value <= least else 1 / inverse.value)


def _coverage_factor(coverage: Coverage, dof_cell: str, dof: float | str) -> Formula | float:
    if coverage.k is not None:
        return coverage.k
    p = number(coverage.probability or USUAL_PROBABILITY)
    t = f"IF(ISNUMBER({dof_cell}),TINV(1-{p},INT({dof_cell}*(1+1E-9))),NORMSINV((1+{p})/2))"
    finite = None if isinstance(dof, str) or math.isnan(dof) else dof
    return Formula(t if coverage.probability else f"MAX({number(USUAL_K)},{t})", coverage_factor(coverage, finite))


def _write_summary(
    sheet: Sheet, value: Live, variance: Live, dof: Formula, coverage: Coverage, result: BudgetResult
) -> None:
    variance_cell, u_cell, dof_cell, k_cell = (at(sheet.next_row + row, VALUE) for row in (VARIANCE, U, DOF, K))
    u, unit = math.sqrt(variance.value), result.unit
    k = _coverage_factor(coverage, dof_cell, dof.value)
    expanded = Formula(f"{k_cell}*{u_cell}", float(k.value if isinstance(k, Formula) else k) * u)
    sheet.header([_("Result"), "", _("Unit")], [_("This sheet"), _("In the report")])
    sheet.add(result.symbol, _("Value"), unit, Formula(*value), result.value, style="strong")
    sheet.add("u²", _("Sum of the squares and any correlation terms"), None, Formula(*variance))
    sheet.add(
        "u", _("Combined standard uncertainty"), unit, Formula(f"SQRT({variance_cell})", u), result.u, style="strong"
    )
    sheet.add("ν", _("Effective degrees of freedom"), None, Styled(dof, "figure"), Styled(result.dof or "∞", "figure"))
    sheet.add("k", _("Coverage factor"), None, k if isinstance(k, Formula) else Styled(k, "input"), result.k)
    sheet.add("U", _("Expanded uncertainty"), unit, expanded, result.U, style="strong")
    sheet.add(_("Step"), _("Each input is raised by this fraction of its u"), None, Styled(1, "input"))
    sheet.add()
    sheet.add(
        _("Change a yellow cell, and the results follow. The formulas include the units' factors."), style="muted"
    )
    if result.kragten_u is None:
        advice = _("The equation has no value where an input is raised by its whole u. Enter a smaller step.")
        sheet.add(advice, style="warning")
    else:
        sheet.add(
            _("The report uses exact derivatives. A step of 0.001 brings this sheet close to them."), style="muted"
        )
