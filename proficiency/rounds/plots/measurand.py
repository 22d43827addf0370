"""The plots of one measurand that was evaluated."""

import numpy as np
from django.utils.translation import gettext as _
from matplotlib.axes import Axes

from labunc.calc.text import shortened
from labunc.web.plots import ACCENT, BAD, DOUBTFUL, GREY, INK, LIGHT, as_svg, new_axes, new_figure
from proficiency.calc.measurand.findings import Summary
from proficiency.calc.ratings import COVERAGE
from proficiency.calc.round.result import KernelDensity, RoundPrecision
from proficiency.rounds.plots import drawing
from proficiency.rounds.plots.drawing import (
    COLOURS,
    MOST_LABELS,
    draw_limits,
    extent,
    legend_above,
    per_score,
    score_limits,
)
from proficiency.rounds.scored_results import Line, Sheet

MOST_NAMED_POINTS = 15


def _quantity(sheet: Sheet) -> str:
    return shortened(sheet.measurand.unit, 30) or _("Result")


def results(sheet: Sheet, found: Summary) -> str:
    axes, lines, limits, scale = new_axes(), sheet.scored, score_limits(found), per_score(found)
    reach = extent([line.d or 0 for line in lines], limits[0].size * scale)
    low, high, is_few = found.assigned - reach, found.assigned + reach, len(lines) <= MOST_LABELS
    if u := found.u_assigned:
        axes.axhspan(found.assigned - COVERAGE * u, found.assigned + COVERAGE * u, color=LIGHT, alpha=0.6, linewidth=0)
    axes.axhline(found.assigned, color=INK, linewidth=0.9, label=_("Assigned value ± U") if u else _("Assigned value"))
    draw_limits(axes, limits, found.assigned, scale)
    values = np.array([line.value for line in lines], dtype=float)
    stated = np.array([np.nan if line.U is None else float(line.U) for line in lines])
    ends = np.clip([values - stated, values + stated, values * np.nan], low - reach, high + reach)
    axes.plot(np.repeat(range(len(lines)), 3), ends.T.ravel(), color=GREY, linewidth=0.9 if is_few else 0.3)
    for is_excluded in (False, True):
        chosen = [x for x, line in enumerate(lines) if bool(line.exclusion) == is_excluded and low <= values[x] <= high]
        if chosen:
            marker, label = ("x", _("Excluded")) if is_excluded else ("o", None)
            axes.plot(chosen, values[chosen], marker, color=ACCENT, markersize=4.5 if is_few else 1.6, label=label)
    drawing.mark_beyond(axes, list(values), low, high)
    axes.set(ylim=(low - 0.1 * reach, high + 0.1 * reach), ylabel=_quantity(sheet))
    drawing.name_places(axes, [line.lab for line in lines], _("Participants, from the lowest result"))
    legend_above(axes)
    return as_svg(axes)


def scores(sheet: Sheet, found: Summary) -> str:
    axes, lines, limits = new_axes(), sheet.scored, score_limits(found)
    heights = [line.score(found) for line in lines]
    draw_limits(axes, limits)
    drawing.draw_bars(axes, heights, [COLOURS[line.severity] for line in lines], extent(heights, limits[0].size))
    drawing.name_places(axes, [line.lab for line in lines], _("Participants, from the lowest score"))
    axes.set_ylabel(found.symbol)
    legend_above(axes)
    return as_svg(axes)


def density(sheet: Sheet, found: Summary, curve: KernelDensity, own: Line | None = None) -> str:
    """For a participant's report, `own` is marked and no other result is."""
    axes, limits, scale = new_axes(height=2.4 if own else 3.2), score_limits(found), per_score(found)
    reach = 1.15 * limits[0].size * scale
    low, high = min(curve.x[0], found.assigned - reach), max(curve.x[-1], found.assigned + reach)
    axes.fill_between(curve.x, curve.y, facecolor=LIGHT, edgecolor=ACCENT, linewidth=1)
    axes.axvline(found.assigned, color=INK, linewidth=0.9, label=_("Assigned value"))
    draw_limits(axes, limits, found.assigned, scale, upright=True)
    if own and own.value is not None:
        at = min(max(own.value, low), high)
        label = _("Your result") if at == own.value else _("Your result, beyond the scale")
        marker = "D" if at == own.value else "<" if at == low else ">"
        axes.plot([at], [0], marker, color=INK, markersize=8, clip_on=False, zorder=5, label=label)
    else:
        used = [line.value for line in sheet.scored if line.value is not None and not line.exclusion]
        axes.plot(used, [0.025 * max(curve.y)] * len(used), "|", color=INK, markersize=7, markeredgewidth=0.5)
    axes.set(xlim=(low, high), ylim=(0, 1.08 * max(curve.y)), yticks=[], xlabel=_quantity(sheet))
    axes.locator_params(axis="x", nbins=8)
    axes.spines.left.set_visible(False)
    legend_above(axes)
    return as_svg(axes)


def youden(first: Sheet, second: Sheet) -> str:
    assert first.found and second.found
    axes, others = new_axes(5.2, 4.8), {line.lab: line for line in second.scored}
    pairs = [(line, others[line.lab]) for line in first.scored if line.lab in others]
    x, y = [a.score(first.found) for a, _b in pairs], [b.score(second.found) for _a, b in pairs]
    across, up = score_limits(first.found), score_limits(second.found)
    right, top = extent(x, across[0].size), extent(y, up[0].size)
    draw_limits(axes, across, upright=True)
    draw_limits(axes, [limit._replace(label="") for limit in up])
    axes.axline((0, 0), (across[0].size, up[0].size), color=GREY, linewidth=0.6)
    shown = np.column_stack((np.clip(x, -right, right), np.clip(y, -top, top)))
    is_cut = (shown != np.column_stack((x, y))).any(axis=1)
    axes.plot(*shown[~is_cut].T, "o", color=ACCENT, markersize=4.5 if len(pairs) <= MOST_LABELS else 2)
    if is_cut.any():
        axes.plot(*shown[is_cut].T, "D", color=BAD, markersize=4.5, label=_("Beyond the scale"))
    furthest = sorted(range(len(pairs)), key=lambda n: -max(abs(x[n]) / right, abs(y[n]) / top))
    for n in furthest[:MOST_NAMED_POINTS]:
        if len(pairs) <= MOST_NAMED_POINTS or max(line.severity for line in pairs[n]) > 1:
            name = shortened(pairs[n][0].lab, drawing.LONGEST_CODE)
            axes.annotate(name, tuple(shown[n]), (3, 3), textcoords="offset points", fontsize=7.5)
    axes.set(xlim=(-1.1 * right, 1.1 * right), ylim=(-1.1 * top, 1.1 * top))
    axes.set_xlabel(f"{first.found.symbol}: {shortened(str(first.measurand), 50)}")
    axes.set_ylabel(f"{second.found.symbol}: {shortened(str(second.measurand), 50)}")
    legend_above(axes)
    return as_svg(axes)


def mandel(precision: RoundPrecision) -> str:
    figure = new_figure(height=4)
    above, below = figure.subplots(2, sharex=True)
    _consistency(above, "h", precision)
    _consistency(below, "k", precision)
    drawing.name_places(below, [row.lab for row in precision.labs], _("Participants, by code"))
    if precision.mandel_h_critical:
        legend_above(above)
    return as_svg(figure)


def _consistency(axes: Axes, letter: str, precision: RoundPrecision) -> None:
    critical = getattr(precision, f"mandel_{letter}_critical")
    heights = [getattr(row, f"mandel_{letter}") or 0 for row in precision.labs]
    outlier, straggler = (critical.outlier, critical.straggler) if critical else (np.inf, np.inf)
    if critical:
        draw_limits(axes, [drawing.Limit(outlier, _("1 % limit")), drawing.Limit(straggler, _("5 % limit"))])
    colours = [BAD if abs(height) > outlier else DOUBTFUL if abs(height) > straggler else ACCENT for height in heights]
    drawing.draw_bars(axes, heights, colours, extent(heights, outlier if critical else 2), both_ways=letter == "h")
    axes.set_ylabel(letter)
