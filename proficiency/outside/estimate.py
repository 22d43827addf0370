"""The top-down uncertainty that follows from the record and the QC recoveries."""

import math
from datetime import date
from statistics import fmean
from typing import Any, Literal, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import Field

from budgets.calc.method.recoveries import DEFAULT_U_PERCENT
from budgets.calc.studies.top_down import (
    FEWEST_RESULTS,
    ROBUST_FACTOR,
    SANTE_RESULTS,
    BiasRound,
    TopDownInput,
    TopDownResult,
    top_down,
)
from labunc.calc.decimals import at_most
from labunc.calc.refusal import Refusal
from labunc.calc.samples import Replicates
from labunc.calc.schema import Given, Label, Notice, Positive
from labunc.calc.validation import validate
from proficiency.calc.record import score_entry
from proficiency.outside.models import OutsideResult
from proficiency.outside.precision import Source

ROUNDS_IN_TREND = 40
APPROACHES = {"sante": "SANTE", "nordtest": "Nordtest"}
DIFFERENCE = gettext_lazy(
    "SANTE takes the assigned values for medians, so multiplies their uncertainty by 1.253, and asks for 31 results; "
    "Nordtest takes them for plain means, and asks for 6."
)
PRECISION_FIELDS = ("source", "recoveries_percent", "rsd_percent")


class Choices(Given):
    approach: Literal["sante", "nordtest"] = "sante"
    since: date | None = None
    source: Label = ""
    recoveries_percent: Replicates | None = None
    rsd_percent: Positive | None = Field(None, le=1000)


class Row(NamedTuple):
    """One result, in percent of its assigned value. Without the figures, `left_out` says why."""

    record: OutsideResult
    bias_percent: float | None = None
    sd_percent: float | None = None
    participants: int | None = None
    u_reference_percent: float | None = None
    left_out: str = ""


class Point(NamedTuple):
    round: str
    date: date
    n: int
    U_percent: float  # from the results up to and including this round
    U_percent_alone: float


class Estimate(NamedTuple):
    choices: Choices
    document: dict[str, Any]
    result: TopDownResult
    rows: list[Row]
    trend: list[Point]
    warnings: list[Notice]

    @property
    def within_default(self) -> bool:
        return at_most(self.result.U_percent, DEFAULT_U_PERCENT)

    @property
    def precision(self) -> str:
        return str(self.document["precision"][0]["name"])

    @property
    def summary(self) -> str:
        used = len(self.result.biases_percent)
        text = _("%(approach)s, from %(used)s of %(all)s outside results") % {
            "approach": APPROACHES[self.choices.approach],
            "used": used,
            "all": len(self.rows),
        }
        since = _(" since %s") % self.choices.since if self.choices.since else ""
        return f"{text}{since}. {self.precision}."


def estimate(results: list[OutsideResult], choices: Choices, sources: list[Source], kept: dict[str, Any]) -> Estimate:
    """`kept` is the document being replaced. What an analyst added to it stays: k, and any further effects."""
    robust = choices.approach == "sante"
    rows = [_row(result, robust) for result in results if not choices.since or result.date >= choices.since]
    if not (used := [row for row in rows if not row.left_out]):
        raise Refusal("since" if results and not rows else "", _no_rows(rows))
    rounds = [_round(row, robust) for row in used]
    document = kept | {
        "precision": [_precision(choices, sources), *kept.get("precision", [])[1:]],
        "bias": {"kind": "pt", "robust": robust, "rounds": rounds},
    }
    try:
        given = validate(TopDownInput, document)
        result = top_down(given)
    except Refusal as refusal:
        raise Refusal("", _("The budget cannot be calculated. %s") % refusal.faults[0].message) from None
    return Estimate(choices, document, result, rows, _trend(given, used), _warnings(result, rows, robust))


def _no_rows(rows: list[Row]) -> str:
    if rows:
        return _("None of the results can be used. %s") % rows[0].left_out
    return _("There are no outside results to take the bias from.")


def _row(result: OutsideResult, robust: bool) -> Row:
    entry = result.entry()
    if not entry.assigned:
        return Row(result, left_out=_("The assigned value is zero, so there is no relative bias."))
    bias, to_percent = score_entry(entry).d_percent, 100 / abs(entry.assigned)
    if entry.sd_in_unit is not None and entry.participants:
        sd = entry.sd_in_unit * to_percent
        u_reference = (ROBUST_FACTOR if robust else 1) * sd / math.sqrt(entry.participants)
        return Row(result, bias, sd, entry.participants, u_reference)
    if entry.u_assigned is not None:
        return Row(result, bias, u_reference_percent=entry.u_assigned * to_percent)
    needs = _("It needs the robust sd with the participants, or the uncertainty of the assigned value.")
    return Row(result, bias, left_out=needs)


def _round(row: Row, robust: bool) -> dict[str, Any]:
    name, sd = f"{row.record}, {row.record.date}", row.sd_percent
    if sd is None:
        # The budget takes an sd and a count, so a stated uncertainty goes in as the pair that gives it back.
        name, sd = _("Stated u: %s") % name, (row.u_reference_percent or 0) / (ROBUST_FACTOR if robust else 1)
    figures = {"result": float(row.record.result), "assigned": float(row.record.assigned)}
    return {"name": name[:200], **figures, "sd_percent": _short(sd), "participants": row.participants or 1}


def _short(computed: float) -> float:
    """A figure that the analyst will see in a field of the budget."""
    return float(f"{computed:.7g}")


def _precision(choices: Choices, sources: list[Source]) -> dict[str, Any]:
    if len(given := [name for name in PRECISION_FIELDS if getattr(choices, name)]) > 1:
        raise Refusal(given[-1], _("Give the precision in one way only: a saved source, the recoveries or their RSD."))
    if choices.rsd_percent:
        return {"name": _("RSD of the QC recoveries, as entered"), "rsd_percent": choices.rsd_percent}
    if recoveries := choices.recoveries_percent:
        if fmean(recoveries) <= 0:
            raise Refusal("recoveries_percent", _("Recoveries must be above zero on average."))
        return {"name": _("%s QC recoveries, as entered") % len(recoveries), "values": recoveries}
    if source := next((source for source in sources if choices.source in ("", source.key)), None):
        return {"name": source.name[:200], "rsd_percent": _short(source.rsd_percent)}
    if choices.source:
        raise Refusal("source", _("That study or budget gives no precision for this method and analyte."))
    raise Refusal("rsd_percent", _("The method has no saved QC data. Give its recoveries, or their RSD."))


def _trend(given: TopDownInput, rows: list[Row]) -> list[Point]:
    """Today's precision throughout, so that only the bias moves the line."""
    assert given.bias.kind == "pt"
    rounds: dict[tuple[date, str], list[BiasRound]] = {}
    names: dict[tuple[date, str], str] = {}
    for row, figures in zip(rows, given.bias.rounds, strict=True):
        key = (row.record.date, row.record.round_name.casefold())
        rounds.setdefault(key, []).append(figures)
        names[key] = row.record.round_name

    def expanded(entered: list[BiasRound]) -> float:
        return top_down(given.model_copy(update={"bias": given.bias.model_copy(update={"rounds": entered})})).U_percent

    points: list[Point] = []
    so_far: list[BiasRound] = []
    for place, (key, entered) in enumerate(rounds.items()):
        so_far += entered
        if place >= len(rounds) - ROUNDS_IN_TREND:
            points.append(Point(names[key], key[0], len(so_far), expanded(so_far), expanded(entered)))
    return points


def _warnings(result: TopDownResult, rows: list[Row], robust: bool) -> list[Notice]:
    found, used = list(result.warnings), len(result.biases_percent)
    if robust and FEWEST_RESULTS <= used < SANTE_RESULTS:
        message = _("SANTE asks for at least %(asked)s results; there are %(used)s.")
        found.append(Notice(code="few-results", message=message % {"asked": SANTE_RESULTS, "used": used}))
    if used < len(rows):
        message = _("Results left out: %s. Their bias does not count, so U may be too small. The rows say why.")
        found.append(Notice(code="left-out", message=message % (len(rows) - used)))
    return found
