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
        return float(self.assigned)

    @cached_property
    def u_negligible(self) -> bool:
        return at_most(self.u, NEGLIGIBLE * self.sigma)


def score_all(
    results: Sequence[ParticipantResult], statuses: Sequence[Status], means: Figures, target: Target
) -> list[ParticipantScore]:
    """`means` has a figure for each result that is a number."""
    figures = zip(means.floats(), means.minus(target.assigned).floats(), strict=True)
    return [
        ParticipantScore(lab=result.lab, status=status, reported=result.as_reported or None)
        if status in ("censored", "missing")
        else _scored(result, status, *next(figures), target)
        for result, status in zip(results, statuses, strict=True)
    ]


def _scored(result: ParticipantResult, status: Status, value: float, d: float, target: Target) -> ParticipantScore:
    z, z_prime = score(d, target.sigma), score(d, target.sigma, target.u)
    return ParticipantScore(
        lab=result.lab,
        status=status,
        value=value,
        U=result.U,
        d=d,
        d_percent=100 * d / target.value if target.value else None,
        z=z,
        z_prime=z_prime,
        zeta=None if result.U is None else score(d, result.U / (result.k or COVERAGE), target.u),
        en=None if result.U is None else score(d, result.U, COVERAGE * target.u),
        rating=rate(z if target.u_negligible else z_prime),
    )
