"""The Monte Carlo check in a budget's report."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from budgets.calc.budget.result import BudgetResult
from budgets.calc.monte_carlo.document import MonteCarloResult
from budgets.editor.simulations import Simulation
from labunc.reports import Block, Column, Heading, Notice, Paragraph, Picture, Table
from labunc.web.templatetags.figures import beside, percent, sig, worded


def monte_carlo_blocks(simulation: Simulation, result: BudgetResult) -> Iterator[Block]:
    yield Heading(_("Monte Carlo check"))
    if not (simulation.result and simulation.is_current):
        yield Paragraph(_("These figures have not been checked by Monte Carlo simulation."))
        return
    from budgets.display.plots import histogram

    found = MonteCarloResult.model_validate(simulation.result)
    yield Notice(worded(found.conclusion), "good" if found.gum_validated else "warning")
    printed = {warning.message for warning in result.warnings}
    yield from (Notice(worded(warning.message)) for warning in found.warnings if warning.message not in printed)
    yield _intervals(found)
    yield Picture(histogram(found), _("The trials, the first-order curve and the coverage intervals."), 0.85)


def _intervals(found: MonteCarloResult) -> Table:
    def ends(interval: tuple[float, float]) -> list[str]:
        # One digit more than u, since the ends are compared to half a unit of its last.
        return [beside(end, (found.u or 0) / 10) for end in interval]

    rows = [
        [_("Monte Carlo, symmetric"), beside(found.mean, found.u), sig(found.u), *ends(found.symmetric)],
        [_("Monte Carlo, shortest"), "", "", *ends(found.shortest)],
    ]
    note = _("%(trials)s trials, seed %(seed)s. Judged as in JCGM 101, section 8") % {
        "trials": f"{found.trials:,}".replace(",", "\u202f"),
        "seed": found.seed,
    }
    if first := found.first_order:
        rows.insert(0, [_("First order"), beside(first.value, found.u), sig(first.u), *ends(first.interval)])
        note += f" (δ = {sig(first.tolerance, 1)})"
    titles = (_("Value"), "u", _("%(p)s interval from") % {"p": percent(found.probability, 1)}, _("to"))
    return Table([Column(found.unit, width=1.5), *(Column(title, "right", 1) for title in titles)], rows, f"{note}.")
