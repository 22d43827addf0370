"""The plots of a budget."""

import numpy as np

from budgets.calc.monte_carlo.document import MonteCarloResult
from labunc.calc.quantiles import t_density
from labunc.calc.rounding import plain
from labunc.web.plots import ACCENT, DOUBTFUL, GREY, INK, LIGHT, as_svg, new_axes


def histogram(simulation: MonteCarloResult) -> str:
    """The trials under the first-order curve, with the intervals below them."""
    axes, first = new_axes(height=3.4), simulation.first_order
    edges, counts = np.array(simulation.histogram.edges), np.array(simulation.histogram.counts)
    widths = np.diff(edges)
    heights = counts / (simulation.trials - simulation.undefined) / np.where(widths > 0, widths, 1)
    axes.stairs(heights, edges, fill=True, color=LIGHT, label="Monte Carlo")
    top = float(heights.max())
    intervals = [("symmetric", simulation.symmetric, ACCENT), ("shortest", simulation.shortest, DOUBTFUL)]
    if first and first.u:
        x = np.linspace(min(edges[0], first.value - 3 * first.u), max(edges[-1], first.value + 3 * first.u), 300)
        curve = t_density((x - first.value) / first.u, first.dof) / first.u
        axes.plot(x, curve, color=INK, linewidth=1.2, label="First order")
        top = max(top, min(float(curve.max()), 3 * top))
        intervals.append(("first order", first.interval, INK))
    levels = [-top * 0.08 * row for row in range(1, len(intervals) + 1)]
    for level, (_, ends, colour) in zip(levels, intervals, strict=True):
        axes.plot(ends, [level, level], color=colour, marker="|", markersize=7, linewidth=1.6)
        axes.vlines(ends, level, top * 0.3, color=colour, linewidth=0.7, linestyles="dotted")
    axes.set_yticks(levels, [f"{plain(100 * simulation.probability)} % {name}" for name, _, _ in intervals])
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=6)
    axes.spines.left.set_visible(False)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set(ylim=(levels[-1] - top * 0.06, top * 1.05), xlabel=simulation.unit)
    axes.legend(loc="upper right")
    return as_svg(axes)
