"""Single figures and phrases of a round, as its pages and reports write them."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from labunc.calc.decimals import as_typed
from labunc.calc.rounding import last_place, to_place
from labunc.reports import Tone
from labunc.web.templatetags.figures import NONE, beside, plain, worded
from proficiency.calc.measurand.choices import ByMaxBias
from proficiency.calc.measurand.findings import Summary
from proficiency.calc.ratings import ACTION_LIMIT, WARNING_LIMIT
from proficiency.calc.round.consensus import estimator_of
from proficiency.calc.round.document import AssignedByReference, SigmaFixed, SigmaPercent
from proficiency.calc.round.result import ESTIMATOR_NAMES
from proficiency.rounds.entries import is_number
from proficiency.rounds.scored_results import Line
from proficiency.rounds.services.rounds import read_scoring

RATINGS = {
    "satisfactory": gettext_lazy("Satisfactory"),
    "questionable": gettext_lazy("Questionable"),
    "unsatisfactory": gettext_lazy("Unsatisfactory"),
    "not-scored": gettext_lazy("Not scored"),
}
TONES: dict[str | None, Tone] = {"questionable": "warning", "unsatisfactory": "bad", "not-scored": "muted"}


def _apart(figure: float | None, place: int, limits: Collection[float]) -> str:
    """Round to a power of ten, or as finely as it takes to tell from a limit: 2.004 is questionable, 2.00 not."""
    if figure is None:
        return NONE
    if abs(figure) >= 10.0 ** (place + 7):
        return plain(figure, 3)
    exact = as_typed(figure)
    typed_limits = {as_typed(limit) for limit in limits}
    shown = to_place(exact, place)
    while shown != exact and abs(shown) in typed_limits:
        place -= 1
        shown = to_place(exact, place)
    return plain(shown)


def score(figure: float | None, limits: Collection[float] = (WARNING_LIMIT, ACTION_LIMIT)) -> str:
    """Return a score to two decimals, or more where it would read as a limit."""
    return _apart(figure, -2, limits)


def en(figure: float | None) -> str:
    """Return an En score, whose limit is 1."""
    return score(figure, limits=[1])


def reported(line: Line) -> str:
    """Return the replicates as the participant reported them."""
    typed = (plain(Decimal(value)) if is_number(value) else worded(value) for value in line.values)
    return "; ".join(typed) or _("No result")


def assigned(summary: Summary) -> str:
    """Return the assigned value, to the digits that its uncertainty allows."""
    if summary.bias:
        return plain(summary.assigned)
    return beside(summary.assigned, min(summary.u_assigned or summary.scale, summary.scale))


def deviation(line: Line, summary: Summary) -> str:
    """Return a result's deviation from the assigned value."""
    if not summary.bias:
        return beside(line.d, summary.scale)
    levels = [level.max_bias for level in summary.bias.levels]
    finest = min(int(as_typed(level).normalize().as_tuple().exponent) for level in levels)
    return _apart(line.d, min(last_place(summary.scale, 2), finest), levels)


def rating(line: Line) -> str:
    """Return a result's rating in words."""
    return str(RATINGS.get(line.rating or "", NONE))


def rule(summary: Summary, symbol: str = "") -> str:
    """Return how results are rated, in a sentence. `symbol` names the score, in place of the measurand's own."""
    if not summary.bias:
        sentence = _("Satisfactory: |%(z)s| up to 2. Questionable: above 2. Unsatisfactory: 3 or more.")
        return sentence % {"z": symbol or summary.symbol}
    if len(summary.bias.levels) == 1:
        return _("Satisfactory: within the largest bias allowed. Unsatisfactory: beyond it.")
    return _("Satisfactory: within every level. Questionable: beyond some. Unsatisfactory: beyond them all.")


def scoring_facts(document: Any) -> list[tuple[str, str]]:
    """Return the settings of a scoring, by label."""
    scoring = read_scoring(document)
    facts = [(_("Scoring"), _title(scoring))]
    if isinstance(scoring, ByMaxBias):
        levels = "; ".join(f"± {plain(level)}" for level in scoring.max_bias)
        return [*facts, (_("Given value"), plain(scoring.assigned)), (_("Largest bias allowed"), levels)]
    if isinstance(scoring.assigned, AssignedByReference):
        source = f"{_title(scoring.assigned)}, {plain(scoring.assigned.value)}"
    else:
        source = ESTIMATOR_NAMES[estimator_of(scoring.assigned)]
    sigma = _title(scoring.sigma)
    if isinstance(scoring.sigma, SigmaFixed | SigmaPercent):
        sigma += f", {plain(scoring.sigma.value)}"
    if isinstance(scoring.sigma, SigmaPercent):
        sigma += "\u00a0%"
    return [*facts, (_("Assigned value from"), source), (_("Sigma from"), sigma)]


def _title(choice: Any) -> str:
    return str(choice.model_config["title"])
