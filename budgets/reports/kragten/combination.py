"""The sheets of the correlation terms (JCGM 100 5.2) and of the effective degrees of freedom (G.4)."""

from collections import defaultdict
from collections.abc import Iterable

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_rowcol_to_cell as at

from budgets.calc.budget.covariance import least
from budgets.calc.budget.document import BudgetInput
from budgets.calc.equations.parser import canonical
from budgets.reports.kragten.components import Cause
from budgets.reports.kragten.grid import Grid, Live
from labunc.reports.workbook import Formula, Sheet, Styled

CORRELATION_WIDTHS, FREEDOM_WIDTHS = (34, 14, 10, 18, 18, 8), (48, 18, 10, 20)
R, CONTRIBUTION, TERM, GROUP = range(2, 6)  # columns


class Combination:
    """Inputs that stated correlations join are one group, which counts as one part of the variance."""

    def __init__(self, grid: Grid, given: BudgetInput, causes: Iterable[Cause]) -> None:
        self.grid, self.given, self.causes = grid, given, list(causes)
        self.shared = [cause for cause in self.causes if len(cause.contributions) > 1]
        self.groups = dict(enumerate(grid.model.covariance.groups, 1))
        self.group_of = {index: number for number, group in self.groups.items() for index in group}
        self.terms: dict[int | None, float] = defaultdict(float)  # by group
        self.sums: dict[str, Live] = {}  # by shared effect
        self.group_terms: dict[int, str] = {}  # the formula that sums each group's

    @property
    def is_correlated(self) -> bool:
        return bool(self.shared or self.given.correlations)

    def write_correlations(self, sheet: Sheet) -> Live:
        """What the correlations add to the variance."""
        sheet.header([_("Input or shared effect"), _("Input")], ["r", _("Contribution"), _("Term of u²"), _("Group")])
        index_of = {canonical(item.symbol): index for index, item in enumerate(self.given.inputs)}
        for correlation in self.given.correlations:
            a, b = (index_of[canonical(symbol)] for symbol in correlation.between)
            first, second = self.grid.changes[a], self.grid.changes[b]
            size = 2 * correlation.r * first.value * second.value
            term = Formula(f"2*{at(sheet.next_row, R)}*{first.address}*{second.address}", size)
            sheet.add(*correlation.between, Styled(correlation.r, "input"), None, term, self._counted(size, [a, b]))
        for cause in self.shared:
            self._write_shared(sheet, cause)
        row, total = sheet.next_row, sum(self.terms.values())
        sheet.add(_("Sum"), None, None, None, Formula(f"SUM({at(1, TERM)}:{at(row - 1, TERM)})", total), style="strong")
        groups, terms = (f"{sheet.address(1, column)}:{at(row, column)}" for column in (GROUP, TERM))
        self.group_terms = {number: f"SUMIF({groups},{number},{terms})" for number in self.groups}
        return Live(sheet.address(row, TERM), total)

    def _write_shared(self, sheet: Sheet, cause: Cause) -> None:
        """The contributions add before they are squared. The table has counted their separate squares already."""
        row, sizes = sheet.next_row, [part.value for part in cause.contributions.values()]
        below = f"{at(row + 1, CONTRIBUTION)}:{at(row + len(sizes), CONTRIBUTION)}"
        size = sum(sizes) ** 2 - sum(part**2 for part in sizes)
        term = Formula(f"{at(row, CONTRIBUTION)}^2-SUMSQ({below})", size)
        group = self._counted(size, cause.contributions)
        sheet.add(cause.name, None, None, Formula(f"SUM({below})", sum(sizes)), term, group)
        self.sums[cause.name] = Live(sheet.address(row, CONTRIBUTION), sum(sizes))
        for index, part in cause.contributions.items():
            sheet.add(None, self.grid.names[index], None, Formula(*part), style="muted")

    def _counted(self, term: float, inputs: Iterable[int]) -> int | None:
        group = self._group(inputs)
        self.terms[group] += term
        return group

    def _group(self, inputs: Iterable[int]) -> int | None:
        return next((self.group_of[index] for index in inputs if index in self.group_of), None)

    def parts_with_finite_freedom(self) -> list[tuple[str, Live, float]]:
        """The independent parts of the variance: a name, a formula and the degrees of freedom."""
        parts = []
        for cause in self.causes:
            if cause.dof and self._group(cause.contributions) is None:
                first, *others = cause.contributions.values()
                whole = self.sums[cause.name] if others else first
                parts.append((cause.name, Live(f"{whole.address}^2", whole.value**2), cause.dof))
        for number, group in self.groups.items():
            if dof := least(self.grid.model.covariance.dof[index] for index in group):
                squares = "+".join(self.grid.square_of(index) for index in sorted(group))
                size = sum(self.grid.changes[index].value ** 2 for index in group) + self.terms[number]
                name = _("Correlated inputs, group %(n)s") % {"n": number}
                parts.append((name, Live(f"{squares}+{self.group_terms[number]}", size), dof))
        return parts


def write_freedom(sheet: Sheet, parts: list[tuple[str, Live, float]], variance: Live) -> Live:
    """The Welch-Satterthwaite sum, which is one over the effective degrees of freedom."""
    sheet.header([_("Independent part")], [_("Its variance"), "ν", "(variance/u²)²/ν"])
    total = 0.0
    for row, (name, part, dof) in enumerate(parts, 1):
        size = (part.value / variance.value) ** 2 / dof if variance.value else 0.0
        term = Formula(f"IF({variance.address}=0,0,({at(row, 1)}/{variance.address})^2/{at(row, 2)})", size)
        sheet.add(name, Formula(*part), Styled(dof, "input"), term)
        total += size
    sheet.add(_("Sum"), None, None, Formula(f"SUM({at(1, 3)}:{at(len(parts), 3)})", total), style="strong")
    return Live(sheet.address(len(parts) + 1, 3), total)
