"""What the plots of compliance calculations have in common, and the plot of a sequential assay."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from compliance.calc.sequential_assay import LAST, SequentialAssayInput, SequentialAssayResult
from labunc.declarations import Plot
from labunc.web.plots import ACCENT, DOUBTFUL, GOOD, GREY, INK, as_svg, new_axes


def draw_vertical_lines(axes: Axes, positions: Sequence[float | None], label: str, style: str) -> None:
    """Draw a line at each position that is not None, with one entry in the legend."""
    legend_label: str | None = label
    for position in positions:
        if position is not None:
            axes.axvline(position, color=INK, linestyle=style, linewidth=1, label=legend_label)
            legend_label = None


def count_along_x(axes: Axes) -> None:
    """Give the x axis whole numbers only."""
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def finished(axes: Axes, description: str) -> Plot:
    """Return the axes as a plot, with its legend above."""
    axes.figure.legend(loc="outside upper center", ncols=4)
    return Plot(as_svg(axes), description)


def sequential_assay(given: SequentialAssayInput, answer: SequentialAssayResult) -> list[Plot]:
    """Plot an assay's determinations, and their mean at each stage, against the limits."""
    axes = new_axes(height=2.7)
    axes.axhspan(given.lower, given.upper, color=GOOD, alpha=0.12, label=_("Limits"))
    for limit in (given.lower, given.upper):
        axes.axhline(limit, color=GREY, linewidth=1)
    count = len(given.values)
    axes.plot(range(1, count + 1), given.values, "o", color=INK, label=_("Determination"))
    if answer.stages:
        stage_counts = [stage.n for stage in answer.stages]
        means = [stage.mean or 0.0 for stage in answer.stages]
        axes.plot(stage_counts, means, "_", color=ACCENT, ms=26, mew=2, label=_("Mean at a stage"))
    if answer.interval:
        axes.plot([LAST + 0.25] * 2, answer.interval, color=DOUBTFUL, linewidth=3, label=_("90 % interval"))
    count_along_x(axes)
    axes.set(xlim=(0.5, max(LAST, count) + 0.5), xlabel=_("Determination"), ylabel=_("% of content"))
    axes.use_sticky_edges = False
    axes.margins(y=0.15)
    return [finished(axes, _("The determinations and their mean against the limits."))]
