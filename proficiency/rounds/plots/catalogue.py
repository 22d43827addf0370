"""Which plots a round, a measurand and a participant have. None is drawn until it is asked for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from django.http import Http404
from django.utils.translation import gettext as _

from proficiency.models import Participant, Round
from proficiency.rounds.scored_results import Line, Sheet, partners

MOST_PAIRS = 3
MOST_OWN_DENSITIES = 6


@dataclass(frozen=True)
class Plot:
    name: str
    title: str
    caption: str
    draw: Callable[[], str]
    width: float = 1.0


def named(plots: Iterator[Plot], name: str) -> Plot:
    for plot in plots:
        if plot.name == name:
            return plot
    raise Http404


def measurand_plots(sheet: Sheet) -> Iterator[Plot]:
    yield from score_plots(sheet)
    yield from _pair_plots(sheet)
    if (given := sheet.measurand.item_check) and (found := sheet.outcome.item_check):
        yield item_plot(given["items"], given.get("stability"), found["mean"], found["limit"])


def score_plots(sheet: Sheet) -> Iterator[Plot]:
    from proficiency.rounds.plots import measurand

    found, seen = sheet.found, sheet.seen
    if not (found and seen and sheet.scored):
        return
    caption = _("Each result, with its expanded uncertainty where one was reported, against the assigned value.")
    yield Plot("results", _("Results"), caption, partial(measurand.results, sheet, found))
    yield Plot("scores", _("Scores"), _("From the lowest to the highest."), partial(measurand.scores, sheet, found))
    if curve := seen.density:
        caption = _("The kernel density of the results in the statistics.")
        caption += _(" Too far out to be drawn: %s.") % curve.outside if curve.outside else ""
        yield Plot("density", _("Distribution"), caption, partial(measurand.density, sheet, found, curve))
    if seen.precision:
        caption = _("h compares each participant's mean with the others, and k the scatter of its replicates.")
        yield Plot("mandel", _("Mandel's h and k"), caption, partial(measurand.mandel, seen.precision))


def _pair_plots(sheet: Sheet) -> Iterator[Plot]:
    from proficiency.rounds.plots import measurand

    for other in partners(sheet)[:MOST_PAIRS]:
        caption = _("Points far along the diagonal suggest a bias; points far from it, scatter or a mix-up.")
        title = _("Youden plot, with %s") % (other.measurand.item or other.measurand)
        yield Plot(f"youden-{other.measurand.pk}", title, caption, partial(measurand.youden, sheet, other), 0.6)


def item_plot(items: list[list[float]], later: list[float] | None, mean: float, limit: float) -> Plot:
    from proficiency.rounds.plots.items import homogeneity

    caption = _("The replicates of each item that was checked.")
    return Plot("items", _("Check of the items"), caption, partial(homogeneity, items, later, mean, limit))


def round_plots(round: Round, sheets: Sequence[Sheet], participants: Sequence[Participant]) -> Iterator[Plot]:
    from proficiency.rounds.plots import across, drawing

    sheets = [sheet for sheet in sheets if sheet.found]
    if not (sheets and participants):
        return
    score_map = partial(across.score_map, round, sheets, participants)
    caption = _("Each participant's rating for each measurand. An empty cell was not scored.")
    yield Plot("map", _("Map of scores"), caption, partial(score_map, close_up=False))
    if max(len(sheets), len(participants)) > drawing.MOST_LABELS:
        caption = _("The participants and measurands with the most signals.")
        yield Plot("close-up", _("Close-up of the map"), caption, partial(score_map, close_up=True))
    if combined := [p for p in participants if hasattr(p, "standing") and p.standing.mean_squared_z is not None]:
        caption = _("About 1 for a participant that scatters by sigma and has no bias.")
        yield Plot("mean-squared-z", _("Mean squared z"), caption, partial(across.mean_squared_z, combined))


def participant_plots(own: Sequence[tuple[Sheet, Line]]) -> Iterator[Plot]:
    """They show no other participant's code or result."""
    from proficiency.rounds.plots import across, measurand

    scored = [(sheet, line) for sheet, line in own if sheet.found and line.severity]
    if len(by_z := [(sheet, line) for sheet, line in scored if sheet.found and not sheet.found.bias]) > 1:
        yield Plot("scores", _("Scores"), _("The score for each measurand."), partial(across.own_scores, by_z))
    if len(scored) > MOST_OWN_DENSITIES:
        scored = sorted((pair for pair in scored if pair[1].severity > 1), key=lambda pair: -pair[1].severity)
    for sheet, line in scored[:MOST_OWN_DENSITIES]:
        if sheet.found and sheet.seen and sheet.seen.density:
            draw = partial(measurand.density, sheet, sheet.found, sheet.seen.density, line)
            caption = _("This result within the distribution of them all.")
            yield Plot(f"density-{sheet.measurand.pk}", str(sheet.measurand), caption, draw)
