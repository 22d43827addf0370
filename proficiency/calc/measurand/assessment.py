"""Scoring a measurand by the scheme that was chosen for it."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from labunc.calc.refusal import Refusal
from labunc.calc.registry import CALCULATIONS
from labunc.calc.schema import Notice
from proficiency.calc import homogeneity, max_bias
from proficiency.calc.measurand.choices import ByMaxBias, ByZScore, ItemCheck, Scoring
from proficiency.calc.measurand.findings import BiasFindings, Diagnostics, Findings, Mark, Summary
from proficiency.calc.ratings import ACTION_LIMIT, COVERAGE, Rating
from proficiency.calc.round import evaluation  # noqa: F401 (registers pt-round)
from proficiency.calc.round.result import RatingCounts, RoundResult

# Warnings about the results themselves, which hold however they are scored.
_ON_THE_RESULTS = ("factor-of-ten", "unit-slip", "bimodal", "mandel-h", "mandel-k")


def assess(results: list[dict[str, Any]], scoring: Scoring, unit: str) -> Findings:
    """`results` are those of pt-round."""
    if not results:
        raise Refusal("results", "There are no results.")
    return _by_z(results, scoring, unit) if isinstance(scoring, ByZScore) else _by_max_bias(results, scoring)


def _by_z(results: list[dict[str, Any]], scoring: ByZScore, unit: str) -> Findings:
    given = {"results": results, "assigned": scoring.assigned, "sigma": scoring.sigma, "unit": unit or None}
    found: RoundResult = CALCULATIONS["pt-round"](given)
    marks = [Mark(s.rating, s.value, s.d, s.d_percent, s.z, s.z_prime, s.zeta, s.en) for s in found.scores]
    return Findings(Summary.model_validate(found, from_attributes=True), _diagnostics(found), marks)


def _by_max_bias(results: list[dict[str, Any]], scoring: ByMaxBias) -> Findings:
    levels = sorted(set(scoring.max_bias), reverse=True)
    given = scoring.model_dump(exclude={"method"}) | {"results": results, "max_bias": levels}
    found: max_bias.MaxBiasResult = CALCULATIONS["pt-max-bias"](given)
    u = None if scoring.U_assigned is None else scoring.U_assigned / COVERAGE
    # Only for its diagnostics. With this sigma, a slip is looked for beyond the strictest level.
    described: RoundResult = CALCULATIONS["pt-round"](
        {
            "results": results,
            "assigned": {"method": "reference", "value": scoring.assigned, "u": u or 0},
            "sigma": {"method": "fixed", "value": levels[-1] / ACTION_LIMIT},
        }
    )
    marks = [
        Mark(_rating(own.passed), own.value, own.d, other.d_percent, levels_met=sum(own.passed) if own.passed else None)
        for own, other in zip(found.scores, described.scores, strict=True)
    ]
    summary = Summary(
        conclusion=found.conclusion,
        warnings=[*found.warnings, *(notice for notice in described.warnings if notice.code in _ON_THE_RESULTS)],
        assigned=scoring.assigned,
        u_assigned=u,
        sd=found.corrected_sd,
        rated_by="d",
        participants=found.participants,
        counts=RatingCounts.of(Counter(mark.rating for mark in marks)),
        bias=BiasFindings.model_validate(found, from_attributes=True),
    )
    return Findings(summary, _diagnostics(described), marks)


def _rating(passed: list[bool] | None) -> Rating:
    if passed is None:
        return "not-scored"
    if all(passed):
        return "satisfactory"
    return "questionable" if any(passed) else "unsatisfactory"


def _diagnostics(found: RoundResult) -> Diagnostics:
    return Diagnostics.model_validate(found, from_attributes=True)


def check_items(check: ItemCheck, sigma: float | None) -> homogeneity.HomogeneityResult:
    """By the check's own sigma, or else by the one that the results are scored by."""
    if not (check.sigma or sigma):
        raise Refusal("sigma", "The check of the items needs a sigma of its own, since the scoring gives none.")
    found: homogeneity.HomogeneityResult = CALCULATIONS["pt-homogeneity"](
        check.model_dump() | {"sigma": check.sigma or sigma}
    )
    return found


def item_warnings(found: homogeneity.HomogeneityResult) -> Iterator[Notice]:
    if not found.homogeneous:
        message = "The test items are not shown to be homogeneous, so a poor score may be due to the item."
        yield Notice(code="items-not-homogeneous", message=message)
    if found.stable is False:
        message = "The test items are not stable, so a poor score may be due to the item."
        yield Notice(code="items-not-stable", message=message)
