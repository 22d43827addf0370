"""Plots of what an uncertainty is made of."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from budgets.calc.studies.assay_uncertainty import AssayUncertaintyInput, AssayUncertaintyResult
from budgets.calc.studies.molar_mass import MolarMassInput, MolarMassResult
from budgets.calc.studies.ruggedness import RuggednessInput, RuggednessResult
from budgets.calc.studies.top_down import TopDownInput, TopDownResult
from budgets.studies.plots.marks import axes_for, bars, clustered, draw_dots, draw_level, finished, in_order
from labunc.web.calculation_pages import Plot
from labunc.web.plots import BAD

Paths = Collection[str]
_BIASES = {"pt": "bias.rounds", "crms": "bias.materials", "recovery": "bias.recoveries_percent"}


def _results(values: Sequence[float], path: str, excluded: Paths, x: str, description: str) -> Plot:
    axes = axes_for(x, _("Result"), 2.2, counted=True)
    draw_dots(axes, in_order(values, path, excluded))
    return finished(axes, description)


def ruggedness(given: RuggednessInput, found: RuggednessResult, excluded: Paths) -> list[Plot]:
    sizes = [(f"{'* ' if one.significant else ''}{one.name}", one.contribution) for one in found.factors]
    axes = bars(sizes, _("Standard uncertainty (* a significant effect)"), found.u)
    runs = _results(given.results, "results", excluded, _("Run"), _("The result of each run"))
    return [finished(axes, _("The contribution of each factor")), runs]


def molar_mass(_given: MolarMassInput, found: MolarMassResult, _excluded: Paths) -> list[Plot]:
    axes = bars([(share.element, share.u) for share in found.elements], _("Standard uncertainty, g/mol"), found.u)
    return [finished(axes, _("The contribution of each element"))]


def assay_uncertainty(given: AssayUncertaintyInput, found: AssayUncertaintyResult, excluded: Paths) -> list[Plot]:
    steps = [(step.name or _("Step %s") % n, step.half_width_percent) for n, step in enumerate(found.steps, 1)]
    axes = bars([*steps, (_("Final measurement"), found.final_percent)], _("Uncertainty, %"), found.total_percent)
    axes.axvline(given.max_uncertainty_percent, color=BAD, linestyle="--", linewidth=1, label=_("Maximum permitted"))
    plots = [finished(axes, _("The contribution of each step, and the total against its maximum"))]
    if given.signals:
        axes, series = axes_for(_("Solution"), _("Signal"), 2.2, counted=True), enumerate(given.signals)
        draw_dots(axes, [dot for i, one in series for dot in clustered(i + 1, one, f"signals.{i}", excluded)])
        plots.append(finished(axes, _("The signals of the two solutions")))
    return plots


def top_down(given: TopDownInput, found: TopDownResult, excluded: Paths) -> list[Plot]:
    sizes = [(_("Precision"), found.u_precision_percent), (_("Bias"), found.u_bias_percent)]
    sizes += [(_("Other effects"), found.u_other_percent)] if found.u_other_percent else []
    plots = [finished(bars(sizes, _("Standard uncertainty, %"), found.u_percent), _("What the uncertainty is made of"))]
    if given.bias.kind != "crm":
        axes, rms = axes_for(_("Result no."), _("Bias, %"), 2.4, counted=True), found.rms_bias_percent
        draw_level(axes, 0, "", (-rms, rms), _("± root mean square"))
        draw_dots(axes, in_order(given.bias.evidence().biases, _BIASES[given.bias.kind], excluded))
        plots.append(finished(axes, _("Each bias that was found")))
    elif values := given.bias.sample.values:
        x = _("Result no., on the material")
        plots.append(_results(values, "bias.sample.values", excluded, x, _("The results on the material")))
    for index, term in enumerate(given.precision[:3]):
        if term.values:
            path, x = f"precision.{index}.values", _("Control result no.")
            plots.append(_results(term.values, path, excluded, x, _("The control results in order")))
    return plots
