"""Scores over time, and U round by round."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from budgets.calc.method.recoveries import DEFAULT_U_PERCENT
from labunc.web.plots import ACCENT, BAD, DOUBTFUL, GREY, as_svg, new_axes, new_figure
from labunc.web.templatetags.figures import plain
from labunc.web.templatetags.pages import when
from proficiency.calc.ratings import ACTION_LIMIT, WARNING_LIMIT, rate
from proficiency.outside.estimate import Point
from proficiency.outside.scoring import Scored

EDGE = 5  # a score beyond this is drawn at it, so that one blunder does not flatten the rest
MOST_TICKS = 8
_MARKS = {"satisfactory": ("o", ACCENT), "questionable": ("D", DOUBTFUL), "unsatisfactory": ("s", BAD)}


def scores_over_time(rows: Sequence[Scored]) -> str:
    """z above ζ, or whichever of the two there is."""
    panels = {
        "z": [(row.record.date.toordinal(), row.scores.z) for row in rows if row.scores.z is not None],
        "ζ": [(row.record.date.toordinal(), row.scores.zeta) for row in rows if row.scores.zeta is not None],
    }
    shown = {name: points for name, points in panels.items() if points}
    figure, is_one_series = new_figure(8, 0.5 + 2 * len(shown)), len({row.record.analyte_key for row in rows}) == 1
    for axes, (name, points) in zip(
        figure.subplots(len(shown), sharex=True, squeeze=False).flat, shown.items(), strict=True
    ):
        _limits(axes, name)
        _scores(axes, points, is_one_series)
    days = sorted({row.record.date for row in rows})
    _date_ticks(figure.axes[-1], days)
    return as_svg(figure)


def _limits(axes: Axes, name: str) -> None:
    axes.axhline(0, color=GREY, linewidth=0.6)
    for limit, colour, style, label in (
        (WARNING_LIMIT, DOUBTFUL, "dashed", _("warning")),
        (ACTION_LIMIT, BAD, "solid", _("action")),
    ):
        for level in (limit, -limit):
            axes.axhline(level, color=colour, linewidth=0.8, linestyle=style)
            axes.text(1.005, level, label, color=colour, va="center", size=8, transform=axes.get_yaxis_transform())
    axes.set_ylabel(name, rotation=0, size=12, style="italic", va="center")
    axes.set_yticks([-ACTION_LIMIT, -WARNING_LIMIT, 0, WARNING_LIMIT, ACTION_LIMIT])


def _scores(axes: Axes, points: list[tuple[int, float]], joined: bool) -> None:
    groups: dict[tuple[str, str], list[tuple[int, float]]] = {}
    within = [(day, max(-EDGE, min(EDGE, score))) for day, score in points]
    for (_day, score), point in zip(points, within, strict=True):
        mark = _MARKS[rate(score)] if abs(score) <= EDGE else ("^" if score > 0 else "v", BAD)
        groups.setdefault(mark, []).append(point)
    if joined:
        axes.plot(*zip(*within, strict=True), color=ACCENT, linewidth=1, alpha=0.5)
    for (marker, colour), group in groups.items():
        axes.plot(*zip(*group, strict=True), marker, color=colour, markersize=5, alpha=0.85)
    reach = max(ACTION_LIMIT, *(abs(score) for _day, score in within)) + 0.6
    axes.set_ylim(-reach, reach)


def _date_ticks(axes: Axes, days: list[date]) -> None:
    """On the dates of rounds, as many as have room."""
    span, ticks = max((days[-1] - days[0]).days, 30), days[:1]
    for day in days:
        if (day - ticks[-1]).days >= span / MOST_TICKS:
            ticks.append(day)
    axes.set_xticks([day.toordinal() for day in ticks], [when(day) for day in ticks], size=8)
    axes.set_xlim(days[0].toordinal() - span / 20, days[-1].toordinal() + span / 20)


def uncertainty_by_round(trend: Sequence[Point]) -> str:
    axes, places = new_axes(8, 3.4), range(len(trend))
    together, alone = [point.U_percent for point in trend], [point.U_percent_alone for point in trend]
    axes.plot(places, together, "o-", color=ACCENT, label=_("All rounds so far"))
    axes.plot(places, alone, "x", color=GREY, label=_("That round alone"))
    top = max(*together, *alone)
    if top > DEFAULT_U_PERCENT / 4:  # for a far more exact method, the line would flatten the plot
        axes.axhline(DEFAULT_U_PERCENT, color=BAD, linewidth=0.9, linestyle="dashed", label=_("Default, 50 %"))
        top = max(top, DEFAULT_U_PERCENT)
    ticks = places[:: -(len(trend) // MOST_TICKS + (len(trend) % MOST_TICKS > 0))]
    axes.set_xticks(ticks, [f"{_short(trend[place].round)}\n{when(trend[place].date)}" for place in ticks], size=8)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda level, _place: plain(level, 4)))
    axes.set(xlim=(-0.5, len(trend) - 0.5), ylim=(0, 1.12 * top or 1), ylabel="U, %")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return as_svg(axes)


def _short(name: str) -> str:
    """The end of a round's name is what tells it from the others."""
    return name if len(name) <= 14 else f"…{name[-13:]}"
