"""The report of a budget that has a measurement equation."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from budgets.calc.budget.document import BudgetInput, Coverage
from budgets.calc.budget.result import BudgetResult, InputLine
from budgets.calc.equations.mathml import split_symbol
from budgets.display.fishbone import bones_of, fishbone
from budgets.display.input_rows import input_value
from budgets.display.simulation import Simulation
from budgets.reports.chart import MOST_BARS, contribution_chart
from budgets.reports.equations import equation, symbol
from budgets.reports.figures import coverage_in_words
from budgets.reports.inputs import input_blocks
from budgets.reports.monte_carlo import monte_carlo_blocks
from labunc.reports import (
    Answer,
    Bar,
    Block,
    Column,
    Facts,
    Heading,
    Notice,
    Paragraph,
    Picture,
    Row,
    Small,
    Table,
    Text,
)
from labunc.web.templatetags.figures import beside, dof, percent, plain, sig, statement

BONES_ABREAST = 3
BONES_IN_A_PICTURE = 18


def model_blocks(
    given: BudgetInput, result: BudgetResult, simulation: Simulation, scope: list[tuple[str, str]], warnings: list[str]
) -> Iterator[Block]:
    """Yield the blocks of the report, from the answer to the Monte Carlo check."""
    yield _answer(result)
    yield from map(Notice, warnings)
    yield Facts([*scope, *_figures(given, result)])
    yield Heading(_("Measurement equation"))
    yield from map(equation, given.equations)
    if given.units == "convert":
        about_units = _("Units are checked and converted in the calculation, so the equation has no factors for them.")
    else:
        about_units = _("Units are only labels here: the equation is calculated as it stands.")
    yield Paragraph(Small(about_units))
    yield from _cause_and_effect(result)
    yield from input_blocks(given, result)
    yield from _budget(result)
    yield from monte_carlo_blocks(simulation, result)


def _answer(result: BudgetResult) -> Answer:
    k = plain(result.k, 3)
    detail = _(
        "The figure after ± is the expanded uncertainty U: the combined standard uncertainty multiplied by the "
        "coverage factor k = %(k)s, which gives a coverage probability of about %(probability)s."
    ) % {"k": k, "probability": coverage_in_words(result.probability)}
    figures = statement(result.value, result.U, result.unit)
    return Answer([symbol(result.symbol), f" = {figures}, k\u00a0=\u00a0{k}"], detail)


def _figures(given: BudgetInput, result: BudgetResult) -> list[tuple[Text, Text]]:
    def with_relative(size: float, in_percent: float | None) -> str:
        words = f"{sig(size)} {result.unit}".rstrip()
        if in_percent is not None:
            words += _(" (%(size)s %% relative)") % {"size": sig(in_percent, 2)}
        return words

    why = _why_this_k(given.coverage or Coverage())

    return [
        (_("Standard uncertainty u"), with_relative(result.u, result.u_percent)),
        (_("Degrees of freedom"), _("%(dof)s (effective, by Welch-Satterthwaite)") % {"dof": dof(result.dof)}),
        (_("Coverage factor k"), f"{plain(result.k, 3)} ({why})"),
        (_("Expanded uncertainty U"), with_relative(result.U, result.U_percent)),
        (_("Evaluated by"), _("The law of propagation of uncertainty (JCGM 100, section 5)")),
    ]


def _why_this_k(coverage: Coverage) -> str:
    if coverage.k is not None:
        return _("chosen by the laboratory")
    if coverage.probability is not None:
        return _("Student's t at %(p)s %%") % {"p": plain(100 * coverage.probability)}
    return _("the larger of 2 and Student's t at 95 %")


def _cause_and_effect(result: BudgetResult) -> Iterator[Block]:
    bones = bones_of([line.model_dump() for line in result.inputs])
    if bones:
        yield Heading(_("Cause and effect"))
    for start in range(0, len(bones), BONES_IN_A_PICTURE):
        end = start + BONES_IN_A_PICTURE
        shown = bones[start:end]
        caption = ""
        if end >= len(bones):  # only the last picture has one
            caption = _("Each input with its components and its share. A larger share draws a thicker bone.")
        pairs = (len(shown) + 1) // 2
        width = min(1.0, 0.2 + 0.28 * pairs)  # so that the lettering is always of one size
        yield Picture(fishbone(result.symbol, shown, BONES_ABREAST), caption, width)


def _budget(result: BudgetResult) -> Iterator[Block]:
    yield Heading(_("Uncertainty budget"))
    yield _budget_table(result)
    if result.u:
        parts = [(_named(line), line.contribution) for line in result.inputs]
        caption = _("The combined standard uncertainty, and the size of each input's contribution to it.")
        contributing = [line for line in result.inputs if line.contribution]
        if len(contributing) > MOST_BARS:
            caption += " " + _("The %(n)s largest are shown.") % {"n": MOST_BARS}
        yield contribution_chart((_("Combined"), result.u), parts, result.unit, caption)
    if result.intermediates:
        yield Heading(_("Intermediate results"), 2)
        columns = [
            Column(_("Symbol"), width=1),
            Column(_("Value"), "right", 1),
            Column("u", "right", 1),
            Column(_("Unit"), width=2),
        ]
        rows = []
        for step in result.intermediates:
            value = beside(step.value, step.u)
            rows.append(Row([symbol(step.symbol), value, sig(step.u, 2), step.unit]))
        yield Table(columns, rows)


def _named(line: InputLine) -> str:
    """Return an input's label in the chart. A chart has no subscripts, so the index stands in brackets."""
    label, index = split_symbol(line.symbol)
    if index:
        label += f"({index})"
    return "  ".join(filter(None, [label, line.name]))


def _budget_table(result: BudgetResult) -> Table:
    columns = [
        Column(_("Input"), width=1),
        Column(_("Value"), "right"),
        Column("u", "right"),
        Column(_("Unit"), width=0.8),
        Column("ν", "right"),
        Column(_("Sensitivity"), "right"),
        Column(_("Contribution"), "right"),
        Column(_("Share"), "right"),
        Column(""),
    ]
    rows = [_budget_row(line) for line in result.inputs]
    total = [beside(result.value, result.u), sig(result.u), result.unit, dof(result.dof), ""]
    rows.append(Row([symbol(result.symbol), *total], "total"))
    return Table(columns, rows, _budget_note(result))


def _budget_row(line: InputLine) -> Row:
    freedom = ""
    if line.u:
        freedom = dof(line.dof)
    cells: list[Text | Bar] = [
        symbol(line.symbol),
        input_value(line.value, line.u),
        sig(line.u),
        line.unit,
        freedom,
        sig(line.sensitivity, 4),
        sig(line.contribution),
        percent(line.share, 1),
        Bar(line.share),
    ]
    if line.minor:
        return Row(cells, "muted")
    return Row(cells, "")


def _budget_note(result: BudgetResult) -> str:
    sentences = [
        _(
            "A contribution is sensitivity × u, in the unit of the result; a share is its square over the sum of "
            "the squares. Inputs in grey contribute less than a third of the largest."
        )
    ]
    if result.u_uncorrelated is not None:
        sentences.append(_("Without the correlations, u would be %(u)s.") % {"u": sig(result.u_uncorrelated)})
    if result.kragten_u is not None:
        sentences.append(_("Kragten's method gives u = %(u)s.") % {"u": sig(result.kragten_u)})
    return " ".join(sentences)
