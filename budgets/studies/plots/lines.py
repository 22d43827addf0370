"""Plots of one quantity against another."""

import math
from collections.abc import Collection

from django.utils.translation import gettext as _

from budgets.calc.studies.calibration import CalibrationInput, CalibrationResult
from budgets.calc.studies.inhomogeneity import InhomogeneityInput, InhomogeneityResult
from budgets.calc.studies.level_dependence import LevelDependenceInput, LevelDependenceResult
from budgets.studies.plots.marks import Dot, axes_for, draw_dots, draw_level, finished, paired
from labunc.web.calculation_pages import Plot
from labunc.web.plots import DOUBTFUL, INK, LIGHT


def calibration(given: CalibrationInput, found: CalibrationResult, excluded: Collection[str]) -> list[Plot]:
    axes, xs = axes_for(_("Amount"), _("Response")), [point.x for point in found.band]
    low, high = [point.low for point in found.band], [point.high for point in found.band]
    axes.plot(xs, [point.y for point in found.band], color=INK, linewidth=1, label=_("Fitted line"))
    axes.fill_between(xs, low, high, color=LIGHT, alpha=0.7, linewidth=0, label=_("Confidence band"))
    dots = paired(given.x, given.y, "x", excluded)
    if found.x0 is not None:
        x = -found.x0 if given.standard_additions else found.x0
        y = found.intercept + found.slope * x
        axes.errorbar(x, y, xerr=found.u_x0, fmt="D", color=DOUBTFUL, capsize=3, label=_("Sample, ± u"))
        readings = given.readings or []
        dots += [dot for dot in paired([x] * len(readings), readings, "readings", excluded) if dot.is_excluded]
    draw_dots(axes, dots)

    residuals = axes_for(_("Amount"), _("Residual"), 2.0)
    draw_level(residuals, 0, "")
    distances = (y - found.intercept - found.slope * x for x, y in zip(given.x, given.y, strict=True))
    draw_dots(residuals, paired(given.x, distances, "x", excluded))
    return [
        finished(axes, _("The standards, with the fitted line and its confidence band")),
        finished(residuals, _("The residuals, which should show no curve and no funnel")),
    ]


def level_dependence(
    given: LevelDependenceInput, found: LevelDependenceResult, excluded: Collection[str]
) -> list[Plot]:
    axes = axes_for(_("Level"), _("Standard uncertainty"))
    axes.plot([p.level for p in found.curve], [p.u for p in found.curve], color=INK, linewidth=1, label=_("Fit"))
    draw_dots(axes, paired(given.levels, given.u, "levels", excluded), _("Estimates"))
    axes.update_datalim([(min(given.levels), 0)])
    axes.autoscale_view()
    return [finished(axes, _("The standard uncertainty against the level"))]


def inhomogeneity(given: InhomogeneityInput, found: InhomogeneityResult, _excluded: Collection[str]) -> list[Plot]:
    axes = axes_for(_("Portions taken"), _("Relative standard deviation, %"), counted=True)
    counts = sorted({max(1, round(given.portions * step / 20)) for step in range(2, 81)})
    axes.plot(counts, [found.rsd_percent * math.sqrt(given.portions / n) for n in counts], color=INK, linewidth=1)
    draw_dots(axes, [Dot(given.portions, found.rsd_percent)], _("As planned"))
    axes.set_ylim(bottom=0)
    return [finished(axes, _("How the scatter falls as more portions are taken"))]
