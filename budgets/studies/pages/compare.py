"""The study that compares two series, in mean and in scatter."""

from typing import Any

from budgets.calc.columns import as_sample
from budgets.calc.studies.compare import CompareInput, CompareResult
from budgets.studies.budget_figures import Offer, Use, Value, percent_of
from budgets.studies.declaration import IS_THERE_BIAS, Excluded, Series, StudyPage, worked_example
from labunc.declarations import Plot, gettext_lazy
from labunc.declarations import gettext as _
from labunc.tables.shapes import GROUP_NAMES, Groups, groups


def _series_fields(results: Groups) -> dict[str, Any]:
    return {"a": as_sample(results[0]), "b": as_sample(results[1])}


def _plots(given: CompareInput, answer: CompareResult, excluded: Excluded) -> list[Plot]:
    from budgets.studies.plots import marks
    from labunc.web.plots import INK

    dots = marks.clustered(-0.15, given.a.values or [], "a.values", excluded)
    dots += marks.clustered(0.85, given.b.values or [], "b.values", excluded)
    means = [answer.a.mean, answer.b.mean]
    half_widths = [answer.a.half_width, answer.b.half_width]

    axes = marks.axes_for("", _("Result"))
    marks.draw_dots(axes, dots)
    axes.errorbar([0.15, 1.15], means, half_widths, fmt="s", color=INK, capsize=5, label=_("Mean and its interval"))
    axes.set(xticks=[0, 1], xticklabels=[_("Series A"), _("Series B")], xlim=(-0.6, 1.6))
    return [marks.finished(axes, _("The two series, each with its mean and confidence interval"))]


def _difference(given: CompareInput, answer: CompareResult) -> Value:
    return Value("Difference of the means", answer.difference, answer.u_difference, answer.dof)


def _uncertainty_of_difference(given: CompareInput, answer: CompareResult, use: Use) -> Offer:
    difference = _difference(given, answer)
    # Series B stands for the reference method (Eurachem/CITAC CG 4 7.7.5).
    u_percent = percent_of(difference.u, answer.b.mean)
    return Offer(difference.name, difference.u, u_percent, difference.dof, systematic=True)


PAGE = StudyPage(
    name="compare",
    question=IS_THERE_BIAS,
    order=70,
    when=gettext_lazy("Two methods, analysts or batches: whether they differ in mean or in scatter."),
    example=worked_example("two-methods"),
    layouts=groups(_series_fields, "Series", (*GROUP_NAMES, "method"), count=2),
    excludable=[Series("a.values", gettext_lazy("Series A")), Series("b.values", gettext_lazy("Series B"))],
    plots=_plots,
    digits={"mean": "u_difference"},
    value=_difference,
    component=_uncertainty_of_difference,
)
