"""A round judged against the largest bias allowed (State Pharmacopoeia of Ukraine 5.3.N.1, 6.4)."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field
from scipy import special

from labunc.calc.outliers import screen
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside, plain
from labunc.calc.samples import INSIGNIFICANT, exact
from labunc.calc.schema import Answer, Found, Given, NonNegative, Notice, Number, Positive
from proficiency.calc.results import STATUS_LABELS, Results, Status, removed_by_three_s
from proficiency.calc.robust.figures import Figures, Laboratories

# Table 6.2: the most failures that agree with a true failure rate of 5 %.
_PARTICIPANTS = range(10, 61, 5)
_MAX_FAILURES = (3.3, 3.8, 4.3, 4.7, 5.1, 5.6, 6.0, 6.4, 6.7, 7.1, 7.5)


def _listed(typed: object) -> object:
    return [typed] if isinstance(typed, int | float) else typed


class BiasLimits(Given):
    assigned: Number = Field(title="Assigned value")
    max_bias: Annotated[list[Positive], Field(min_length=1, max_length=20), BeforeValidator(_listed)] = Field(
        title="Largest bias allowed", description="One or more levels, in the unit of the results."
    )
    U_assigned: NonNegative | None = Field(None, title="Expanded uncertainty of the assigned value")


class MaxBiasInput(BiasLimits):
    results: Results


class BiasLevel(Found):
    max_bias: float = Field(title="Largest bias allowed")
    failed: list[str] = Field(title="Laboratories beyond it")
    acceptable: bool = Field(title="The participants as a whole are acceptable")


class ParticipantBias(Found):
    lab: str = Field(title="Laboratory")
    status: Status = Field(title="In the statistics", json_schema_extra=STATUS_LABELS)
    value: float | None = Field(None, title="Result")
    reported: str | None = Field(None, title="Reported as")  # only for a limit
    d: float | None = Field(None, title="Deviation")
    passed: list[bool] | None = Field(None, title="Within each level")


class MaxBiasResult(Answer):
    conclusion: str = Field(title="Conclusion")
    participants: int = Field(title="Results judged")
    max_failures: float = Field(title="Most failures acceptable")
    levels: list[BiasLevel] = Field(title="Levels")
    corrected_mean: float = Field(title="Mean after the 3s rule")
    corrected_sd: float | None = Field(title="Standard deviation after the 3s rule")
    outliers: list[str] = Field(title="Left out by the 3s rule")
    common_bias: bool = Field(title="The participants share a bias")
    common_bias_limit: float = Field(title="Largest negligible common bias")
    scores: list[ParticipantBias] = Field(title="Participants")


@calculation("pt-max-bias", "Proficiency round by maximum bias")
def pt_max_bias(given: MaxBiasInput) -> MaxBiasResult:
    """Judge participants against the largest bias that the analysis may have, at one or more levels."""
    means = Laboratories.typed([result.numbers for result in given.results if result.numbers]).means
    scores = list(_scores(given, means))
    used = {score.lab: score.value for score in scores if score.status == "used" and score.value is not None}
    if not used:
        raise Refusal("results", "Give at least one result that is a number and not excluded.")
    screening, labs = screen(list(used.values()), "three-s"), list(used)
    outliers = [labs[index] for index in screening.removed]
    allowed, negligible = max_failures(len(means)), INSIGNIFICANT * exact(min(given.max_bias))
    failures = [[s.lab for s in scores if s.passed and not s.passed[level]] for level in range(len(given.max_bias))]
    result = MaxBiasResult(
        conclusion="",
        participants=len(means),
        max_failures=allowed,
        levels=[
            BiasLevel(max_bias=level, failed=failed, acceptable=len(failed) <= allowed)
            for level, failed in zip(given.max_bias, failures, strict=True)
        ],
        corrected_mean=screening.rest.mean,
        corrected_sd=screening.rest.sd if screening.rest.dof else None,
        outliers=outliers,
        common_bias=abs(screening.rest.exact_mean - exact(given.assigned)) > negligible,
        common_bias_limit=float(negligible),
        scores=scores,
    )
    result.warnings = [*_warnings(given, result), *removed_by_three_s(outliers), *screening.warnings]
    result.conclusion = _conclusion(result)
    return result


def max_failures(participants: int) -> float:
    if _in_table(participants):
        return float(np.interp(participants, _PARTICIPANTS, _MAX_FAILURES))
    return binomial_max_failures(participants)


def _in_table(participants: int) -> bool:
    return _PARTICIPANTS[0] <= participants <= _PARTICIPANTS[-1]


def binomial_max_failures(n: int) -> float:
    """The count, fractional as in the table, at which the lower 95 % Clopper-Pearson limit is 5 %."""
    from scipy.optimize import brentq

    return float(brentq(lambda count: special.betainc(count, n - count + 1, 0.05) - 0.025, 1e-9, n + 1 - 1e-9))


def _scores(given: MaxBiasInput, means: Figures) -> Iterator[ParticipantBias]:
    deviations = means.minus(exact(given.assigned))
    limits = [int(exact(level) * deviations.scale) for level in given.max_bias]
    figures = zip(means.floats(), deviations.floats(), deviations.steps, strict=True)
    for result in given.results:
        if result.numbers:
            value, d, steps = next(figures)
            passed = [abs(steps) <= limit for limit in limits]
            yield ParticipantBias(lab=result.lab, status=result.status, value=value, d=d, passed=passed)
        else:
            yield ParticipantBias(lab=result.lab, status=result.status, reported=result.as_reported or None)


def _warnings(given: MaxBiasInput, result: MaxBiasResult) -> Iterator[Notice]:
    if given.U_assigned is not None and given.U_assigned > result.common_bias_limit:
        yield Notice(
            code="uncertain-assigned-value",
            message=f"The uncertainty of the assigned value is above {plain(result.common_bias_limit)}, which is "
            "0.32 × the strictest level, so it could decide who fails.",
        )
    if not _in_table(result.participants):
        yield Notice(
            code="outside-table",
            message=f"The pharmacopoeia's table covers 10 to 60 participants. For {result.participants}, the most "
            "failures acceptable comes from the binomial distribution, which is a little stricter.",
        )


def _conclusion(result: MaxBiasResult) -> str:
    levels = (
        f"At ± {plain(level.max_bias)}, {len(level.failed)} of {result.participants} failed, which is "
        f"{'acceptable' if level.acceptable else 'too many'}."
        for level in result.levels
    )
    mean = beside(result.corrected_mean, result.common_bias_limit)
    return f"{' '.join(levels)} The corrected mean, {mean}, shows {'a' if result.common_bias else 'no'} common bias."
