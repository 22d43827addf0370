"""The study that checks volumetric glassware by weighing water."""

from typing import Any

from budgets.calc.merging import merge_rows_with_lists
from budgets.calc.studies.glassware_verification import GlasswareVerificationInput, GlasswareVerificationResult
from budgets.studies.budget_figures import Offer, Use, scatter_of_mean
from budgets.studies.declaration import IS_THERE_BIAS, Excluded, Series, StudyPage, good_if, worked_example
from labunc.declarations import Plot, gettext_lazy
from labunc.declarations import gettext as _
from labunc.tables import Column, Reading
from labunc.tables.inputs import Layout
from labunc.tables.merging import Fields, Merged
from labunc.tables.shapes import Data, labelled_groups, replicates

_MOST_TICKS = 15
_NOMINAL = Column("nominal", "Nominal volume", synonyms=("volume",), examples=(5, 10))
_MASS = Column(
    "masses",
    "Mass",
    synonyms=("m", "weight", "weighing", "value"),
    examples=((4.9871, 4.9902), (9.9733, 9.9781)),
    one_quantity=True,
    per="nominal",
)


def _table_fields(reading: Reading, _data: Data) -> dict[str, Any]:
    masses_by_volume = labelled_groups(reading, "nominal", "masses")
    return {"points": [{"nominal": nominal, "masses": masses} for nominal, masses in masses_by_volume.items()]}


_LAYOUT = Layout(
    "weighings",
    "The nominal volume, and one or more masses",
    (_NOMINAL, replicates(_MASS)),
    _table_fields,
    units={"nominal": "mL", "masses": "g"},
)


def _merge(data: Data, fields: Fields) -> list[Merged]:
    return merge_rows_with_lists(data, fields, lambda point: point.get("nominal"), "masses")


def _plots(given: GlasswareVerificationInput, answer: GlasswareVerificationResult, excluded: Excluded) -> list[Plot]:
    from budgets.studies.plots import marks
    from labunc.web.templatetags.figures import plain

    dots = []
    for index, point in enumerate(given.points):
        deviations = [mass * answer.volume_per_gram - point.nominal for mass in point.masses]
        dots += marks.clustered(index, deviations, f"points.{index}.masses", excluded)
    count = len(given.points)
    ticks = range(0, count, count // _MOST_TICKS + 1)

    axes = marks.axes_for(_("Nominal volume, mL"), _("Deviation, mL"))
    marks.draw_level(axes, 0, "")
    marks.draw_limits(axes, (-given.tolerance, given.tolerance), _("Tolerance"))
    marks.draw_dots(axes, dots)
    axes.set_xticks(ticks, [plain(given.points[index].nominal) for index in ticks])
    axes.set_xlim(-0.6, count - 0.4)
    return [marks.finished(axes, _("The deviation of each weighing against the tolerance"))]


def _filling(given: GlasswareVerificationInput, answer: GlasswareVerificationResult, use: Use) -> Offer:
    offer = scatter_of_mean("Filling or delivery", answer.sd, mean=None, dof=answer.dof, n=use.n)
    return offer._replace(unit="mL")


PAGE = StudyPage(
    name="glassware-verification",
    question=IS_THERE_BIAS,
    order=80,
    when=gettext_lazy("Weighings of water, to check a flask, pipette or burette against its tolerance."),
    example=worked_example("graduated-pipette"),
    layouts=[_LAYOUT],
    merger=_merge,
    excludable=[Series("points.*.masses", gettext_lazy("Masses for volume no. %s, g"))],
    plots=_plots,
    digits={"volumes": "half_width", "deviations": "half_width", "volume_per_gram": 6},
    tone=lambda answer: good_if(answer.within_tolerance and answer.procedure_adequate),
    component=_filling,
)
