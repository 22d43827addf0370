"""The forecast of the scatter from an analyte that sits in only part of the material."""

import math

from budgets.calc.studies.inhomogeneity import InhomogeneityInput, InhomogeneityResult
from budgets.studies.budget_figures import Offer, Use
from budgets.studies.declaration import WHAT_CONDITIONS_ADD, Excluded, StudyPage, worked_example
from labunc.declarations import Plot, gettext_lazy
from labunc.declarations import gettext as _


def _plots(given: InhomogeneityInput, answer: InhomogeneityResult, excluded: Excluded) -> list[Plot]:
    from budgets.studies.plots import marks
    from labunc.web.plots import INK

    # From a tenth of the planned number of portions to four times as many.
    multiples = [given.portions * twentieths / 20 for twentieths in range(2, 81)]
    counts = sorted({max(1, round(multiple)) for multiple in multiples})
    rsds = [answer.rsd_percent * math.sqrt(given.portions / count) for count in counts]

    axes = marks.axes_for(_("Portions taken"), _("Relative standard deviation, %"), counted=True)
    axes.plot(counts, rsds, color=INK, linewidth=1)
    marks.draw_dots(axes, [marks.Dot(given.portions, answer.rsd_percent)], _("As planned"))
    axes.set_ylim(bottom=0)
    return [marks.finished(axes, _("How the scatter falls as more portions are taken"))]


def _inhomogeneity(given: InhomogeneityInput, answer: InhomogeneityResult, use: Use) -> Offer:
    return Offer("Inhomogeneity", answer.sd, answer.rsd_percent)


PAGE = StudyPage(
    name="inhomogeneity",
    question=WHAT_CONDITIONS_ADD,
    order=130,
    when=gettext_lazy("A forecast for an analyte that sits in only part of the material, such as on its surface."),
    example=worked_example("loaf-depleted-crust"),
    plots=_plots,
    component=_inhomogeneity,
)
