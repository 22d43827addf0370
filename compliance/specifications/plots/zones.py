"""A rule's zones along the value axis, with the limits and a result's interval."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _
from matplotlib.axes import Axes

from compliance.calc.decision import Criteria, Limits, Rule, Uncertainty, Zone, zones
from compliance.calc.limits import as_written
from compliance.results.verdicts import words_of
from labunc.web.plots import ACCENT, BAD, DOUBTFUL, GOOD, INK, as_svg, new_axes
from labunc.web.templatetags.figures import worded

# A colour, its strength, and a sign for those who cannot tell the colours apart, and for paper.
_LOOKS = {
    "pass": (GOOD, 0.3, "✓"),
    "conditional-pass": (GOOD, 0.1, "(✓)"),
    "inconclusive": (DOUBTFUL, 0.22, "?"),
    "repeat": (ACCENT, 0.22, "↻"),
    "conditional-fail": (BAD, 0.09, "(✗)"),
    "fail": (BAD, 0.27, "✗"),
}
_NARROWEST_SIGNED = 0.04  # of the axis
EXAMPLE_LIMITS, EXAMPLE_UNCERTAINTY = Limits(Decimal(10), Decimal(20)), Uncertainty(Decimal(1))


class Mark(NamedTuple):
    """A result. With a qualifier, an arrow from its bound."""

    value: float
    U: float | None = None
    qualifier: str | None = None


def zones_plot(verdict_zones: Sequence[Zone], limits: Limits, mark: Mark | None, unit: str = "") -> str:
    """Return, as SVG, a result against its limits and the zones of its rule."""
    axes = new_axes(6.8, 1.9)
    _draw(axes, verdict_zones, limits, mark)
    for limit in limits.given:
        name, side = _("upper limit"), "left"
        if limit == limits.lower:
            name, side = _("lower limit"), "right"
        if len(limits.given) == 1:
            side = "center"
        axes.text(float(limit), 1.04, f"{name} {worded(as_written(limit))}", ha=side, va="bottom", color=INK)
    axes.set_xlabel(unit)
    return as_svg(axes)


def example_criteria(rule: Rule) -> Criteria:
    """Return a rule as it applies to the limits and the U of its picture."""
    return Criteria.of(rule, EXAMPLE_LIMITS, EXAMPLE_UNCERTAINTY)


@lru_cache(maxsize=64)
def rule_plot(rule: Rule, language: str) -> str:
    """Return, as SVG, a rule between limits that are ten U apart. `language` only tells cached copies apart."""
    axes = new_axes(4.0, 1.3)
    _draw(axes, zones(example_criteria(rule), single=True), EXAMPLE_LIMITS, None)
    axes.set_xticks([float(limit) for limit in EXAMPLE_LIMITS.given], [_("lower limit"), _("upper limit")])
    axes.annotate(
        "", (14.5, 0.2), (15.5, 0.2), arrowprops={"arrowstyle": "|-|", "mutation_scale": 2, "shrinkA": 0, "shrinkB": 0}
    )
    axes.text(15, 0.3, "U", ha="center", style="italic")
    return as_svg(axes)


def _draw(axes: Axes, verdict_zones: Sequence[Zone], limits: Limits, mark: Mark | None) -> None:
    left, right = _extent(verdict_zones, limits, mark)
    spans = {}
    for zone in verdict_zones:
        colour, strength, sign = _LOOKS[zone.verdict]
        low = left if zone.low is None else zone.low
        high = right if zone.high is None else zone.high
        span = axes.axvspan(low, high, facecolor=(colour, strength), edgecolor=(colour, 0.5), linewidth=0.6)
        spans[f"{sign} {words_of(zone.verdict)}"] = span
        if high - low >= _NARROWEST_SIGNED * (right - left):
            axes.text((low + high) / 2, 0.95, sign, ha="center", va="top", color=INK, fontsize=8)
    for limit in limits.given:
        axes.axvline(float(limit), color=INK, linewidth=1.4)
    if mark and mark.qualifier:
        end = left if mark.qualifier == "<" else right
        axes.annotate("", (end, 0.5), (mark.value, 0.5), arrowprops={"arrowstyle": "-|>", "color": INK, "lw": 2})
        axes.plot(mark.value, 0.5, "o", color=INK, markerfacecolor="white", markersize=7, zorder=4)
    elif mark:
        axes.errorbar(mark.value, 0.5, xerr=mark.U, fmt="o", color=INK, capsize=6, linewidth=2, capthick=2, ms=7)
    axes.set(xlim=(left, right), ylim=(0, 1), yticks=[])
    axes.spines["left"].set_visible(False)
    columns = min(len(spans), 4) if mark else 2
    axes.figure.legend(
        spans.values(), spans, loc="outside lower center", ncols=columns, fontsize=7.5, columnspacing=1, handlelength=1
    )


def _extent(verdict_zones: Sequence[Zone], limits: Limits, mark: Mark | None) -> tuple[float, float]:
    points = [zone.high for zone in verdict_zones if zone.high is not None] + [float(limit) for limit in limits.given]
    if mark:
        points += [mark.value - (mark.U or 0), mark.value + (mark.U or 0)]
    low, high = min(points), max(points)
    if high > low:
        margin = max(0.2 * (high - low), 1e-9 * abs(high))
    else:
        margin = 0.2 * abs(high) or 1
    return low - margin, high + margin
