"""What is frozen when a round is submitted.

The snapshot holds each measurand's settings and statistics, and in place of its results and scores their SHA-256.
The round's fingerprint thus covers every figure, while a page need only read and check those that it shows.
"""

from typing import Any

from labunc.errors import Conflict
from labunc.records.documents import fingerprint
from proficiency.models import Round
from proficiency.rounds.scored_results import Sheet, participants_of

ALTERED = "What is stored no longer matches this revision's fingerprint. It was altered outside labunc."
_STANDING = ("satisfactory", "questionable", "unsatisfactory", "not_scored", "mean_squared_z", "critical", "is_high")


def content(round: Round, sheets: list[Sheet]) -> dict[str, Any]:
    return _outline(round, sheets) | {"figures": [figures_digest(sheet) for sheet in sheets]}


def _outline(round: Round, sheets: list[Sheet]) -> dict[str, Any]:
    standings = [(p.code, getattr(p, "standing", None)) for p in participants_of(round)]
    return {
        "title": round.title,
        "revision": round.revision,
        "closing_date": round.closing_date and round.closing_date.isoformat(),
        "notes": round.notes,
        "items": list(round.items.values("name", "description")),
        "participants": [
            {"code": code} | {name: getattr(standing, name, None) for name in _STANDING} for code, standing in standings
        ],
        "measurands": [_measurand(sheet) for sheet in sheets],
    }


def _measurand(sheet: Sheet) -> dict[str, Any]:
    return {
        "name": str(sheet.measurand),
        "unit": sheet.measurand.unit,
        "scoring": sheet.scoring,
        "summary": sheet.outcome.summary,
        "error": sheet.outcome.error,
        "item_check": {"given": sheet.measurand.item_check, "found": sheet.outcome.item_check},
    }


def figures_digest(sheet: Sheet) -> str:
    """Without the rows' ids, which say nothing. Text hashes several times faster than nested lists."""
    rows = "\n".join(
        repr([cell + 0.0 if isinstance(cell, float) else str(cell) for cell in line[3:]]) for line in sheet.lines
    )
    return fingerprint({"name": str(sheet.measurand), "results": rows, "diagnostics": sheet.outcome.diagnostics})


def outline_is_intact(round: Round, sheets: list[Sheet]) -> bool:
    if round.snapshot is None:
        return True
    outline = _outline(round, sheets)
    return round.is_intact and fingerprint(outline) == fingerprint({key: round.snapshot.get(key) for key in outline})


def sheet_is_intact(sheet: Sheet) -> bool:
    snapshot = sheet.measurand.round.snapshot
    if snapshot is None or sheet.measurand.retired:
        return True
    frozen = dict(zip(snapshot["figures"], snapshot["measurands"], strict=False))
    return fingerprint(frozen.get(figures_digest(sheet))) == fingerprint(_measurand(sheet))


def require_intact(round: Round, sheets: list[Sheet]) -> None:
    if round.snapshot is None:
        return
    if not outline_is_intact(round, sheets) or round.snapshot["figures"] != [figures_digest(s) for s in sheets]:
        raise Conflict(ALTERED)
