"""Scores and their ratings (ISO 13528 clause 9)."""

import math
from typing import Any, Literal

from labunc.calc.decimals import denoised

Rating = Literal["satisfactory", "questionable", "unsatisfactory", "not-scored"]
RATING_LABELS: dict[str, Any] = {
    "labels": {
        "satisfactory": "Satisfactory",
        "questionable": "Questionable",
        "unsatisfactory": "Unsatisfactory",
        "not-scored": "Not scored",
    }
}
WARNING_LIMIT, ACTION_LIMIT = 2, 3
NEGLIGIBLE = 0.3  # of sigma
COVERAGE = 2  # where none is stated


def score(deviation: float, *scales: float) -> float | None:
    """A deviation over its scales in quadrature; None where they are zero.

    Given a deviation that was taken exactly, a score that is 3 in the typed decimals is 3.0, not 2.9999….
    """
    scale = math.hypot(*scales)
    if not scale:
        return None
    ratio = deviation / scale
    return float(denoised(ratio)) if abs((ratio + 0.5) % 1 - 0.5) < 1e-12 else ratio


def rate(score: float | None) -> Rating:
    if score is None:
        return "not-scored"
    if abs(score) <= WARNING_LIMIT:
        return "satisfactory"
    return "questionable" if abs(score) < ACTION_LIMIT else "unsatisfactory"


def u_consensus(sd: float, participants: int, *, robust: bool = True) -> float:
    """The standard uncertainty of the participants' centre (ISO 13528 7.7.3)."""
    return (1.25 if robust else 1) * sd / math.sqrt(participants)
