"""The page that tries a decision rule on one result."""

from dataclasses import replace

from compliance.calc.columns import RESULT_IN_EVERY_ROW
from compliance.calc.decision.calculation import DecisionInput, DecisionResult
from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from labunc.declarations import gettext as _
from labunc.tables.shapes import series


def _plots(given: DecisionInput, answer: DecisionResult) -> list[Plot]:
    from compliance.specifications.plots.zones import Mark, zones_plot

    position = answer.bound if answer.qualifier else answer.value
    mark = Mark(position or 0.0, answer.U, answer.qualifier)
    svg = zones_plot(answer.zones, given.criteria().limits, mark, given.unit)
    return [Plot(svg, _("The result and its interval against the limits and the zones of the rule."))]


def _tone(answer: DecisionResult) -> str:
    from compliance.results.verdicts import tone_of

    return tone_of(answer.verdict)


PAGE = CalculationPage(
    name="decision",
    order=10,
    when=gettext_lazy("To try a decision rule on one result, without storing it."),
    example=worked_case("compliance.calc", "mycotoxin-6"),
    layouts=[series("values", replace(RESULT_IN_EVERY_ROW, kind="result"))],
    plots=_plots,
    omit=("qualifier",),
    digits={"value": 6, "acceptance": 6, "low": 6, "high": 6},
    tone=_tone,
)
