"""The page that checks a method's uncertainty against the maximum for official control."""

from compliance.calc.fitness import FitnessInput, FitnessResult
from labunc.declarations import CalculationPage, Plot, gettext_lazy, worked_case
from labunc.declarations import gettext as _


def _plots(given: FitnessInput, answer: FitnessResult) -> list[Plot]:
    from compliance.specifications.plots import checks
    from labunc.web.plots import ACCENT, BAD, GOOD, LIGHT, new_axes

    concentrations = [level.concentration for level in answer.curve]
    maximum = [level.max_u for level in answer.curve]
    colour = GOOD if answer.fit else BAD

    axes = new_axes(height=2.8)
    axes.fill_between(concentrations, maximum, color=LIGHT, label=_("Fit for purpose"))
    axes.plot(concentrations, maximum, color=ACCENT)
    axes.plot(given.concentration, given.u, "D", color=colour, label=_("This method"))
    axes.set(xlabel=_("Concentration, %s") % given.unit, ylabel=_("Standard uncertainty"), ylim=(0, None))
    return [checks.finished(axes, _("The method's uncertainty against the maximum at each concentration."))]


PAGE = CalculationPage(
    name="fitness",
    order=60,
    when=gettext_lazy("To check whether a method is precise enough for the official control of a contaminant in food."),
    example=worked_case("compliance.calc", "maximum-uncertainty"),
    plots=_plots,
    omit=("curve",),
    tone=lambda answer: "good" if answer.fit else "bad",
)
