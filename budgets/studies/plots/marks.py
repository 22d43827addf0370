"""The marks that the plots of all studies are made of."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from labunc.calc.text import shortened
from labunc.web.calculation_pages import Plot
from labunc.web.plots import ACCENT, BAD, GREY, INK, LIGHT, as_svg, new_axes
from labunc.web.templatetags.figures import sig

MOST_DOTS = 2000
MOST_BARS = 20


class Dot(NamedTuple):
    x: float
    y: float
    is_excluded: bool = False


def axes_for(x: str, y: str, height: float = 3.0, counted: bool = False) -> Axes:
    axes = new_axes(6.2, height)
    axes.set(xlabel=x, ylabel=y)
    if counted:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return axes


def paired(xs: Iterable[float], ys: Iterable[float], path: str, excluded: Collection[str]) -> list[Dot]:
    return [Dot(x, y, f"{path}.{index}" in excluded) for index, (x, y) in enumerate(zip(xs, ys, strict=True))]


def in_order(values: Sequence[float], path: str, excluded: Collection[str]) -> list[Dot]:
    return paired(range(1, len(values) + 1), values, path, excluded)


def clustered(at: float, values: Sequence[float], path: str, excluded: Collection[str]) -> list[Dot]:
    """Spread a little about `at`, so that equal values can be told apart."""
    step = min(0.06, 0.4 / max(len(values), 1))
    return paired((at + step * (i - (len(values) - 1) / 2) for i in range(len(values))), values, path, excluded)


def draw_dots(axes: Axes, dots: Sequence[Dot], label: str = "") -> None:
    """An excluded value is always drawn. Of very many others, the extremes and an even sample are."""
    kept, out = [dot for dot in dots if not dot.is_excluded], [dot for dot in dots if dot.is_excluded]
    size = 4.5 if len(kept) < 200 else 2
    if len(kept) > MOST_DOTS:
        by_height = sorted(kept, key=lambda dot: dot.y)
        kept = [*kept[:: math.ceil(len(kept) / MOST_DOTS)], *by_height[:50], *by_height[-50:]]
        label = _("A sample of the results, with the extremes")
    if kept:
        axes.plot([dot.x for dot in kept], [dot.y for dot in kept], "o", color=ACCENT, markersize=size, label=label)
    if out:
        axes.plot([dot.x for dot in out], [dot.y for dot in out], "x", color=BAD, mew=1.6, label=_("Excluded"))


def draw_level(axes: Axes, level: float, label: str, band: Sequence[float] = (), band_label: str = "") -> None:
    axes.axhline(level, color=INK, linewidth=1, label=label)
    if band:
        axes.axhspan(band[0], band[1], color=LIGHT, alpha=0.55, linewidth=0, label=band_label)


def draw_limits(axes: Axes, limits: Iterable[float], label: str) -> None:
    for index, limit in enumerate(limits):
        axes.axhline(limit, color=GREY, linewidth=1, linestyle="--", label="" if index else label)


def finished(axes: Axes, description: str) -> Plot:
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2, columnspacing=1.4)
    return Plot(as_svg(axes), description)


def bars(sizes: Sequence[tuple[str, float]], measure: str, total: float) -> Axes:
    """Contributions that add in quadrature, the largest first, under their total."""
    shown = [(_("Combined"), total), *sorted(sizes, key=lambda named: -named[1])[:MOST_BARS]]
    axes = axes_for(measure, "", 1.1 + 0.28 * len(shown))
    colours = [INK, *[ACCENT] * (len(shown) - 1)]
    drawn = axes.barh(range(len(shown)), [size for _name, size in shown], 0.65, color=colours)
    axes.bar_label(drawn, [sig(size, 2) for _name, size in shown], padding=3)
    axes.set_yticks(range(len(shown)), [shortened(name, 35) for name, _size in shown])
    axes.invert_yaxis()
    axes.margins(x=0.12)
    return axes
