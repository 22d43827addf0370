"""The bar chart of contributions, as Eurachem/CITAC CG 4 draws it."""

from collections.abc import Sequence

from labunc.calc.text import shortened
from labunc.reports import Picture
from labunc.web.templatetags.figures import sig

MOST_BARS = 20
MOST_LETTERS = 42


def contribution_chart(
    total: tuple[str, float], parts: Sequence[tuple[str, float]], axis: str, caption: str
) -> Picture:
    """Return a bar chart of the combined uncertainty, and under it the largest contributions in order."""
    from labunc.web import plots  # matplotlib is slow to load

    contributions = [(name, abs(size)) for name, size in parts if size]
    contributions.sort(key=lambda part: -part[1])
    largest = contributions[:MOST_BARS]
    names, sizes = zip(total, *largest, strict=True)
    axes = plots.new_axes(height=0.75 + 0.21 * len(sizes))
    colours = [plots.INK] + [plots.ACCENT] * len(largest)
    bars = axes.barh(range(len(sizes)), sizes, 0.7, color=colours)
    axes.bar_label(bars, [sig(size) for size in sizes], padding=3, fontsize=7.5)
    axes.set_yticks(range(len(names)), map(_shortened, names))
    axes.tick_params(labelsize=7.5)
    axes.tick_params(axis="y", length=0)
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel(_shortened(axis), fontsize=7.5)
    right = 1.15 * max(sizes)  # leaves room for the longest bar's label
    if right == 0:
        right = 1
    axes.set(xlim=(0, right), ylim=(len(sizes) - 0.4, -0.6))
    return Picture(plots.as_svg(axes), caption)


def _shortened(text: str) -> str:
    return shortened(" ".join(text.split()), MOST_LETTERS)
