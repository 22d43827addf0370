"""The pictures of the compliance calculations."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from compliance.calc.agreement import AgreementInput, AgreementResult
from compliance.calc.decision.calculation import DecisionInput, DecisionResult
from compliance.calc.fitness import FitnessInput, FitnessResult
from compliance.calc.release_limits import ReleaseLimitsInput, ReleaseLimitsResult
from compliance.calc.risk import RiskInput, RiskResult
from compliance.calc.sequential_assay import LAST, SequentialAssayInput, SequentialAssayResult
from compliance.calc.system_suitability import SystemSuitabilityInput, SystemSuitabilityResult
from compliance.specifications.plots.zones import Mark, zones_plot
from labunc.web.calculation_pages import Plot
from labunc.web.plots import ACCENT, BAD, DOUBTFUL, GOOD, GREY, INK, LIGHT, as_svg, new_axes
from labunc.web.templatetags.figures import plain


def decision(given: DecisionInput, answer: DecisionResult) -> list[Plot]:
    mark = Mark((answer.bound if answer.qualifier else answer.value) or 0.0, answer.U, answer.qualifier)
    svg = zones_plot(answer.zones, given.criteria().limits, mark, given.unit)
    return [Plot(svg, _("The result and its interval against the limits and the zones of the rule."))]


def risk(given: RiskInput, answer: RiskResult) -> list[Plot]:
    axes = new_axes(height=3)
    x, density = [point.value for point in answer.curve], [point.density for point in answer.curve]
    accepted = [point.density * point.accepted for point in answer.curve]
    axes.fill_between(x, accepted, color=LIGHT, label=_("Accepted"))
    axes.fill_between(x, accepted, density, color=BAD, alpha=0.55, linewidth=0, label=_("Rejected"))
    axes.plot(x, density, color=ACCENT)
    _lines(axes, [given.lower, given.upper], _("Limit"), "-")
    _lines(axes, answer.acceptance, _("Acceptance limit"), "--")
    axes.set(xlabel=_("True value of an item"), ylabel=_("How common"), yticks=[], ylim=(0, None))
    process = _finished(axes, _("The process against the limits, and which of its items are accepted."))

    axes = new_axes(height=2.8)
    bands = [point.guard_band for point in answer.trade_off]
    axes.plot(bands, [100 * p.false_accept for p in answer.trade_off], color=BAD, label=_("False acceptance"))
    axes.plot(bands, [100 * p.false_reject for p in answer.trade_off], "--", color=ACCENT, label=_("False rejection"))
    _lines(axes, [answer.guard_band], _("Meets the target"), ":")
    axes.set(xlabel=_("Guard band inside each limit"), ylabel=_("% of all items"))
    return [process, _finished(axes, _("One risk against the other, as the guard band widens."))]


def release_limits(given: ReleaseLimitsInput, answer: ReleaseLimitsResult) -> list[Plot]:
    axes = new_axes(height=1.8)
    spans = {_("Release"): (answer.limits, ACCENT), _("Specification"): ([given.lower, given.upper], LIGHT)}
    for name, ((low, high), colour) in spans.items():
        axes.barh(name, high - low, left=low, height=0.5, color=colour)
        axes.text(low, name, f"{plain(low, 5)} ", ha="right", va="center")  # type: ignore[arg-type]
        axes.text(high, name, f" {plain(high, 5)}", ha="left", va="center")  # type: ignore[arg-type]
    margin = (given.upper - given.lower) / 6
    axes.set(xlim=(given.lower - margin, given.upper + margin), xlabel=_("% of nominal content"))
    return [Plot(as_svg(axes), _("The release limits within the specification."))]


def system_suitability(given: SystemSuitabilityInput, answer: SystemSuitabilityResult) -> list[Plot]:
    axes = new_axes(height=2.8)
    limits = sorted({(row.n, row.max_rsd_percent) for row in answer.by_count} | {(answer.n, answer.max_rsd_percent)})
    axes.plot(*zip(*limits, strict=True), ".-", color=ACCENT, label=_("Maximum RSD"))
    if answer.rsd_percent is None:
        axes.plot(answer.n, answer.max_rsd_percent, "o", color=INK, label=_("This number of injections"))
    else:
        axes.plot(answer.n, answer.rsd_percent, "D", color=GOOD if answer.verdict == "pass" else BAD, label=_("Found"))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=_("Injections"), ylabel=_("RSD, %"), ylim=(0, None))
    return [_finished(axes, _("The maximum RSD for each number of injections."))]


def agreement(given: AgreementInput, answer: AgreementResult) -> list[Plot]:
    axes = new_axes(height=1.9)
    low, high = min(given.values), max(given.values)
    middle = (low + high) / 2
    axes.axvspan(middle - answer.limit / 2, middle + answer.limit / 2, color=LIGHT, label=_("Largest range expected"))
    axes.plot(given.values, [0] * len(given.values), "o-", color=INK if answer.agree else BAD, label=_("Results"))
    axes.set(yticks=[], xlabel=given.unit)
    axes.spines["left"].set_visible(False)
    axes.margins(x=0.2)
    return [_finished(axes, _("The results against the largest range that chance explains."))]


def fitness(given: FitnessInput, answer: FitnessResult) -> list[Plot]:
    axes = new_axes(height=2.8)
    x, maximum = [level.concentration for level in answer.curve], [level.max_u for level in answer.curve]
    axes.fill_between(x, maximum, color=LIGHT, label=_("Fit for purpose"))
    axes.plot(x, maximum, color=ACCENT)
    axes.plot(given.concentration, given.u, "D", color=GOOD if answer.fit else BAD, label=_("This method"))
    axes.set(xlabel=_("Concentration, %s") % given.unit, ylabel=_("Standard uncertainty"), ylim=(0, None))
    return [_finished(axes, _("The method's uncertainty against the maximum at each concentration."))]


def sequential_assay(given: SequentialAssayInput, answer: SequentialAssayResult) -> list[Plot]:
    axes = new_axes(height=2.7)
    axes.axhspan(given.lower, given.upper, color=GOOD, alpha=0.12, label=_("Limits"))
    for limit in (given.lower, given.upper):
        axes.axhline(limit, color=GREY, linewidth=1)
    axes.plot(range(1, len(given.values) + 1), given.values, "o", color=INK, label=_("Determination"))
    if stages := answer.stages:
        means = [stage.mean or 0.0 for stage in stages]
        axes.plot([stage.n for stage in stages], means, "_", color=ACCENT, ms=26, mew=2, label=_("Mean at a stage"))
    if answer.interval:
        axes.plot([LAST + 0.25] * 2, answer.interval, color=DOUBTFUL, linewidth=3, label=_("90 % interval"))
    last = max(LAST, len(given.values))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlim=(0.5, last + 0.5), xlabel=_("Determination"), ylabel=_("% of content"))
    axes.use_sticky_edges = False
    axes.margins(y=0.15)
    return [_finished(axes, _("The determinations and their mean against the limits."))]


def _lines(axes: Axes, positions: Sequence[float | None], label: str, style: str) -> None:
    for index, position in enumerate(position for position in positions if position is not None):
        axes.axvline(position, color=INK, linestyle=style, linewidth=1, label=None if index else label)


def _finished(axes: Axes, description: str) -> Plot:
    axes.figure.legend(loc="outside upper center", ncols=4)
    return Plot(as_svg(axes), description)
