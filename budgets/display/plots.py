"""The plots of a budget."""

import numpy as np

from budgets.calc.monte_carlo.document import MonteCarloResult
from labunc.calc.quantiles import t_density
from labunc.calc.rounding import plain
from labunc.web.plots import ACCENT, DOUBTFUL, GREY, INK, LIGHT, as_svg, new_axes


def histogram(simulation: MonteCarloResult) -> str:
    """Return as SVG the histogram of the trials under the first-order curve, with the intervals below them."""
    axes = new_axes(height=3.4)
    edges = np.array(simulation.histogram.edges)
    counts = np.array(simulation.histogram.counts)
    widths = np.diff(edges)
    defined_trials = simulation.trials - simulation.undefined
    densities = counts / defined_trials / np.where(widths > 0, widths, 1)
    axes.stairs(densities, edges, fill=True, color=LIGHT, label="Monte Carlo")
    top = float(densities.max())
    intervals = [("symmetric", simulation.symmetric, ACCENT), ("shortest", simulation.shortest, DOUBTFUL)]

    first = simulation.first_order
    if first and first.u:
        left = min(edges[0], first.value - 3 * first.u)
        right = max(edges[-1], first.value + 3 * first.u)
        x = np.linspace(left, right, 300)
        curve = t_density((x - first.value) / first.u, first.dof) / first.u
        axes.plot(x, curve, color=INK, linewidth=1.2, label="First order")
        # A much narrower curve is cut off, so that it does not flatten the histogram.
        peak = min(float(curve.max()), 3 * top)
        top = max(top, peak)
        intervals.append(("first order", first.interval, INK))

    levels = []
    labels = []
    for row, (name, ends, colour) in enumerate(intervals, 1):
        level = -top * 0.08 * row
        axes.plot(ends, [level, level], color=colour, marker="|", markersize=7, linewidth=1.6)
        axes.vlines(ends, level, top * 0.3, color=colour, linewidth=0.7, linestyles="dotted")
        levels.append(level)
        labels.append(f"{plain(100 * simulation.probability)} % {name}")
    axes.set_yticks(levels, labels)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=6)
    axes.spines.left.set_visible(False)
    axes.axhline(0, color=GREY, linewidth=0.6)
    bottom = levels[-1] - top * 0.06
    axes.set(ylim=(bottom, top * 1.05), xlabel=simulation.unit)
    axes.legend(loc="upper right")
    return as_svg(axes)
