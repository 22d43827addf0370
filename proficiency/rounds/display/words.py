from collections.abc import Collection
from decimal import Decimal
from itertools import count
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
    """To this power of ten, or as finely as it takes to tell it from a limit: 2.004 is questionable, 2.00 is not."""
    if figure is None:
        return NONE
    if abs(figure) >= 10.0 ** (place + 7):
        return plain(figure, 3)
    exact, typed = as_typed(figure), set(map(as_typed, limits))
    rounded = (to_place(exact, finer) for finer in count(place, -1))
    return plain(next(shown for shown in rounded if shown == exact or abs(shown) not in typed))


def score(figure: float | None, limits: Collection[float] = (WARNING_LIMIT, ACTION_LIMIT)) -> str:
    return _apart(figure, -2, limits)


def en(figure: float | None) -> str:
    return score(figure, limits=[1])


def reported(line: Line) -> str:
    typed = (plain(Decimal(value)) if is_number(value) else worded(value) for value in line.values)
    return "; ".join(typed) or _("No result")


def assigned(found: Summary) -> str:
    if found.bias:
        return plain(found.assigned)
    return beside(found.assigned, min(found.u_assigned or found.scale, found.scale))


def deviation(line: Line, found: Summary) -> str:
    if not found.bias:
        return beside(line.d, found.scale)
    levels = [level.max_bias for level in found.bias.levels]
    finest = min(int(as_typed(level).normalize().as_tuple().exponent) for level in levels)
    return _apart(line.d, min(last_place(found.scale, 2), finest), levels)


def rating(line: Line) -> str:
    return str(RATINGS.get(line.rating or "", NONE))


def rule(found: Summary) -> str:
    if not found.bias:
        return _("Satisfactory: |%(z)s| up to 2. Questionable: above 2. Unsatisfactory: 3 or more.") % {
            "z": found.symbol
        }
    if len(found.bias.levels) == 1:
        return _("Satisfactory: within the largest bias allowed. Unsatisfactory: beyond it.")
    return _("Satisfactory: within every level. Questionable: beyond some. Unsatisfactory: beyond them all.")


def scoring_facts(document: Any) -> list[tuple[str, str]]:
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
        sigma += f", {plain(scoring.sigma.value)}" + "\u00a0%" * isinstance(scoring.sigma, SigmaPercent)
    return [*facts, (_("Assigned value from"), source), (_("Sigma from"), sigma)]


def _title(choice: Any) -> str:
    return str(choice.model_config["title"])
