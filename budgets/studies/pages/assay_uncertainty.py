"""The forecast of a pharmacopoeial assay's uncertainty. It is a one-sided interval, so a budget gets nothing."""

from typing import Any

from budgets.calc.studies.assay_uncertainty import AssayUncertaintyInput, AssayUncertaintyResult
from budgets.studies.declaration import UNCERTAINTY_IN_ALL, Excluded, Series, StudyPage, good_if, worked_example
from labunc.declarations import Plot, gettext_lazy
from labunc.declarations import gettext as _
from labunc.tables import Column
from labunc.tables.merging import CannotAdd, Data, Fields, Merged, add_or_replace, appended
from labunc.tables.shapes import groups, records

_PREPARATION = records(
    "preparation",
    "The steps of the preparation",
    "preparation",
    Column("name", "Step", "text", ("operation",), examples=("Weighing", "Flask, 100 mL")),
    Column("amount", "Amount", required=False, examples=(50, None)),
    Column("half_width", "Half-width", required=False, examples=(0.2, None)),
    Column("half_width_percent", "Half-width, %", "percent", required=False, examples=(None, 0.12)),
)
_SIGNALS = groups(lambda signals: {"signals": signals}, "Solution", ("series", "group"), count=2)


def _merge(data: Data, fields: Fields) -> list[Merged]:
    """Merge an assay's table. There are always two solutions, so further signals lengthen their series."""

    def join(old: Any, new: Any) -> Any:
        if len(old) != len(new):
            raise CannotAdd("Signals can be added only where both solutions have some.")
        return [appended(*series) for series in zip(old, new, strict=True)]

    if "signals" in fields:
        return add_or_replace(data, fields, join)
    return add_or_replace(data, fields)


def _plots(given: AssayUncertaintyInput, answer: AssayUncertaintyResult, excluded: Excluded) -> list[Plot]:
    from budgets.studies.plots import marks
    from labunc.web.plots import BAD

    contributions = []
    for number, step in enumerate(answer.steps, 1):
        name = step.name or _("Step %s") % number
        contributions.append((name, step.half_width_percent))
    contributions.append((_("Final measurement"), answer.final_percent))
    axes = marks.bars(contributions, _("Uncertainty, %"), answer.total_percent)
    axes.axvline(given.max_uncertainty_percent, color=BAD, linestyle="--", linewidth=1, label=_("Maximum permitted"))
    plots = [marks.finished(axes, _("The contribution of each step, and the total against its maximum"))]

    if given.signals:
        axes = marks.axes_for(_("Solution"), _("Signal"), 2.2, counted=True)
        marks.draw_dots(axes, marks.in_groups(given.signals, "signals.*", excluded))
        plots.append(marks.finished(axes, _("The signals of the two solutions")))
    return plots


PAGE = StudyPage(
    name="assay-uncertainty",
    question=UNCERTAINTY_IN_ALL,
    order=150,
    when=gettext_lazy(
        "A pharmacopoeial assay: its weighings, dilutions and signals against the permitted uncertainty."
    ),
    example=worked_example("hplc-assay"),
    layouts=[_PREPARATION, *_SIGNALS],
    merger=_merge,
    excludable=[Series("signals.*", gettext_lazy("Signals of solution %s"))],
    plots=_plots,
    tone=lambda answer: good_if(answer.acceptable),
)
