"""Each participant's scores against the assigned value (ISO 13528 clause 9)."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from labunc.calc.decimals import at_most
from proficiency.calc.ratings import COVERAGE, NEGLIGIBLE, rate, score
from proficiency.calc.results import ParticipantResult, Status
from proficiency.calc.robust.figures import Figures
from proficiency.calc.round.result import ParticipantScore


@dataclass(frozen=True)
class Target:
    """What results are scored against."""

    assigned: Fraction
    u: float
    sigma: float

    @cached_property
    def value(self) -> float:
        """The assigned value as a float."""
        return float(self.assigned)

    @cached_property
    def u_negligible(self) -> bool:
        """Whether the assigned value's uncertainty is at most 0.3 sigma, so that z is rated and not z′."""
        return at_most(self.u, NEGLIGIBLE * self.sigma)


def score_all(
    results: Sequence[ParticipantResult], statuses: Sequence[Status], means: Figures, target: Target
) -> list[ParticipantScore]:
    """Return the scores of each result, in order. `means` has a figure for each result that is a number."""
    deviations = means.minus(target.assigned)
    figures = zip(means.floats(), deviations.floats(), strict=True)
    scores = []
    for result, status in zip(results, statuses, strict=True):
        if status in ("censored", "missing"):
            scores.append(ParticipantScore(lab=result.lab, status=status, reported=result.as_reported or None))
        else:
            value, d = next(figures)
            scores.append(_scored(result, status, value, d, target))
    return scores


def _scored(result: ParticipantResult, status: Status, value: float, d: float, target: Target) -> ParticipantScore:
    z = score(d, target.sigma)  # d/σ
    z_prime = score(d, target.sigma, target.u)  # d/√(σ² + u_assigned²)
    zeta = en = d_percent = None
    if result.U is not None:
        k = result.k
        if k is None:
            k = COVERAGE
        zeta = score(d, result.U / k, target.u)  # d/√(u² + u_assigned²)
        en = score(d, result.U, COVERAGE * target.u)  # d/√(U² + U_assigned²)
    if target.value:
        d_percent = 100 * d / target.value
    rated_score = z if target.u_negligible else z_prime
    return ParticipantScore(
        lab=result.lab,
        status=status,
        value=value,
        U=result.U,
        d=d,
        d_percent=d_percent,
        z=z,
        z_prime=z_prime,
        zeta=zeta,
        en=en,
        rating=rate(rated_score),
    )
