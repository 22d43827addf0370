"""Plots of results about their mean, or group by group."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from budgets.calc.studies.bias import BiasInput, BiasResult
from budgets.calc.studies.compare import CompareInput, CompareResult
from budgets.calc.studies.describe import DescribeInput, DescribeResult
from budgets.calc.studies.duplicates import DuplicatesInput, DuplicatesResult
from budgets.calc.studies.glassware_verification import GlasswareVerificationInput, GlasswareVerificationResult
from budgets.calc.studies.outliers import OutliersInput, OutliersResult
from budgets.calc.studies.pool import PoolInput, PoolResult
from budgets.calc.studies.precision import LIMIT_FACTOR, PrecisionInput, PrecisionResult
from budgets.calc.studies.sampling import SamplingInput, SamplingResult
from budgets.calc.studies.weighted_mean import WeightedMeanInput, WeightedMeanResult
from budgets.studies.plots.marks import (
    MOST_DOTS,
    Dot,
    axes_for,
    clustered,
    draw_dots,
    draw_level,
    draw_limits,
    finished,
    in_order,
    paired,
)
from labunc.web.calculation_pages import Plot
from labunc.web.plots import ACCENT, BAD, INK
from labunc.web.templatetags.figures import plain

Paths = Collection[str]


def describe(given: DescribeInput, found: DescribeResult, excluded: Paths) -> list[Plot]:
    axes = axes_for(_("Result no."), _("Result"), counted=True)
    draw_level(axes, found.mean, _("Mean"), found.interval, _("Its confidence interval"))
    draw_limits(axes, found.interval_single, _("Interval of one result"))
    draw_dots(axes, in_order(given.values, "values", excluded))
    if given.log:
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(lambda value, _position: plain(float(value)))
        axes.tick_params(axis="y", which="minor", labelleft=False)
    return [finished(axes, _("The results in order, about their mean"))]


def outliers(given: OutliersInput, found: OutliersResult, excluded: Paths) -> list[Plot]:
    axes, dots = axes_for(_("Result no."), _("Result"), counted=True), in_order(given.values, "values", excluded)
    draw_level(axes, found.mean, _("Mean of the rest"), (found.mean - found.sd, found.mean + found.sd), "± s")
    draw_dots(axes, dots)
    tested = [dot for dot in dots if not dot.is_excluded]
    if removed := [tested[step.position - 1] for step in found.steps if step.removed]:
        xs, ys = [dot.x for dot in removed], [dot.y for dot in removed]
        axes.plot(xs, ys, "o", markersize=12, fillstyle="none", color=BAD, label=_("Outlier"))
    return [finished(axes, _("The results in order, with any outliers ringed"))]


def bias(given: BiasInput, found: BiasResult, excluded: Paths) -> list[Plot]:
    axes, values, reference = axes_for("", _("Result")), given.sample.values or [], given.reference
    band = (reference - given.u_reference, reference + given.u_reference) if given.u_reference else ()
    draw_level(axes, reference, _("Reference value"), band, "± u")
    draw_dots(axes, clustered(0, values, "sample.values", excluded))
    half_width = found.t_critical * found.u_recovery * abs(reference)
    axes.errorbar(1, found.mean, half_width, fmt="s", color=INK, capsize=5)
    ticks = {0: _("Results")} if values else {}
    ticks[1] = _("Mean, with the confidence\ninterval of the recovery")
    axes.set(xticks=list(ticks), xticklabels=list(ticks.values()), xlim=(min(ticks) - 0.6, 1.6))
    return [finished(axes, _("The mean and its confidence interval against the reference value"))]


def compare(given: CompareInput, found: CompareResult, excluded: Paths) -> list[Plot]:
    axes = axes_for("", _("Result"))
    first = clustered(-0.15, given.a.values or [], "a.values", excluded)
    draw_dots(axes, first + clustered(0.85, given.b.values or [], "b.values", excluded))
    means, half_widths = [found.a.mean, found.b.mean], [found.a.half_width, found.b.half_width]
    axes.errorbar([0.15, 1.15], means, half_widths, fmt="s", color=INK, capsize=5, label=_("Mean and its interval"))
    axes.set(xticks=[0, 1], xticklabels=[_("Series A"), _("Series B")], xlim=(-0.6, 1.6))
    return [finished(axes, _("The two series, each with its mean and confidence interval"))]


def pool(given: PoolInput, found: PoolResult, excluded: Paths) -> list[Plot]:
    axes = axes_for(_("Series no."), _("Standard deviation"), counted=True)
    draw_level(axes, found.sd, _("Pooled"))
    draw_dots(axes, in_order(found.group_sds, "", ()))
    axes.set_ylim(0, 1.1 * max(found.group_sds))
    plots = [finished(axes, _("The standard deviation of each series, and the pooled one"))]
    if any(group.values for group in given.groups):
        axes, groups = axes_for(_("Series no."), _("Result"), counted=True), enumerate(given.groups)
        draw_dots(
            axes, [d for i, g in groups for d in clustered(i + 1, g.values or [], f"groups.{i}.values", excluded)]
        )
        plots.append(finished(axes, _("The results of each series")))
    return plots


def precision(given: PrecisionInput, found: PrecisionResult, excluded: Paths) -> list[Plot]:
    axes, groups = axes_for(_("Group"), _("Result"), counted=True), enumerate(given.groups)
    band = (found.mean - found.total_sd, found.mean + found.total_sd)
    draw_level(axes, found.mean, _("Mean"), band, _("± total standard deviation"))
    draw_dots(axes, [dot for i, group in groups for dot in clustered(i + 1, group, f"groups.{i}", excluded)])
    plots = [finished(axes, _("The results of each group about the mean of all"))]
    if found.mandel_h and found.mandel_h_critical and len(found.mandel_h) == len(given.groups) <= MOST_DOTS // 10:
        axes, places = axes_for(_("Group"), _("Mandel's h and k"), 2.4, counted=True), range(len(given.groups))
        axes.bar([i + 0.83 for i in places], found.mandel_h, 0.32, color=ACCENT, label=_("h, of the mean"))
        k = [each or 0 for each in found.mandel_k or [0.0] * len(places)]
        axes.bar([i + 1.17 for i in places], k, 0.32, color="none", edgecolor=INK, label=_("k, of the scatter"))
        limit = found.mandel_h_critical.straggler
        draw_limits(axes, (-limit, limit), _("Limits of h for a straggler"))
        if found.mandel_k_critical:
            axes.axhline(found.mandel_k_critical.straggler, color=INK, ls=":", lw=1, label=_("Limit of k"))
        plots.append(finished(axes, _("How far each group stands out, in its mean and in its scatter")))
    return plots


def duplicates(given: DuplicatesInput, found: DuplicatesResult, excluded: Paths) -> list[Plot]:
    axes, limit = axes_for(_("Mean of the pair"), _("Difference, first − second")), LIMIT_FACTOR * found.sd
    draw_level(axes, 0, "")
    draw_limits(axes, (-limit, limit), _("Repeatability limit"))
    means, differences = ((a + b) / 2 for a, b in given.pairs), (a - b for a, b in given.pairs)
    draw_dots(axes, paired(means, differences, "pairs", excluded))
    return [finished(axes, _("The difference within each pair against its level"))]


def sampling(given: SamplingInput, found: SamplingResult, excluded: Paths) -> list[Plot]:
    axes = axes_for(_("Target: its first sample on the left, its second on the right"), _("Result"), counted=True)
    draw_level(axes, found.mean, _("Mean"))
    dots = [
        Dot(index + (0.85 if position < 2 else 1.15), value, f"targets.{index}" in excluded)
        for index, row in enumerate(given.targets)
        for position, value in enumerate(row)
    ]
    draw_dots(axes, dots)
    return [finished(axes, _("The four results of each sampling target"))]


def weighted_mean(given: WeightedMeanInput, found: WeightedMeanResult, excluded: Paths) -> list[Plot]:
    axes, dots = axes_for(_("Result no."), _("Result"), counted=True), in_order(given.values, "values", excluded)
    band = (found.mean - found.uncertainty, found.mean + found.uncertainty)
    draw_level(axes, found.mean, _("Weighted mean"), band, _("Its uncertainty"))
    if len(dots) <= MOST_DOTS:
        axes.errorbar([dot.x for dot in dots], given.values, given.uncertainties, fmt="none", ecolor=ACCENT, lw=1)
    draw_dots(axes, dots)
    return [finished(axes, _("The results with their uncertainties, about the weighted mean"))]


def glassware(given: GlasswareVerificationInput, found: GlasswareVerificationResult, excluded: Paths) -> list[Plot]:
    axes, dots = axes_for(_("Nominal volume, mL"), _("Deviation, mL")), []
    draw_level(axes, 0, "")
    draw_limits(axes, (-given.tolerance, given.tolerance), _("Tolerance"))
    for index, point in enumerate(given.points):
        deviations = [mass * found.volume_per_gram - point.nominal for mass in point.masses]
        dots += clustered(index, deviations, f"points.{index}.masses", excluded)
    draw_dots(axes, dots)
    places = range(0, len(given.points), len(given.points) // 15 + 1)
    axes.set_xticks(places, [plain(given.points[index].nominal) for index in places])
    axes.set_xlim(-0.6, len(given.points) - 0.4)
    return [finished(axes, _("The deviation of each weighing against the tolerance"))]
