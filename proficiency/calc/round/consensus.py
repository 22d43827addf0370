"""The participants' centre and standard deviation, by every estimator."""

from fractions import Fraction
from typing import NamedTuple

from labunc.calc.outliers import Screening, screen
from labunc.calc.registry import Progress
from proficiency.calc.ratings import u_consensus
from proficiency.calc.robust.centre import algorithm_a, hampel
from proficiency.calc.robust.figures import Laboratories
from proficiency.calc.robust.spread import made, niqr, q_method, qn
from proficiency.calc.round.document import AssignedByMedian, Consensus
from proficiency.calc.round.result import Estimator

FEWEST = 2
_MEDIANS: dict[str, Estimator] = {"made": "median-made", "niqr": "median-niqr", "qn": "median-qn"}


class Centre(NamedTuple):
    value: Fraction
    sd: float
    u: float
    participants: int


class Estimates(NamedTuple):
    centres: dict[Estimator, Centre]  # empty for fewer than two laboratories
    screening: Screening | None

    @property
    def robust(self) -> Centre | None:
        """What stands for the participants beside a reference value."""
        return self.centres.get("algorithm-a") or self.centres.get("q-hampel")


def estimator_of(choice: Consensus) -> Estimator:
    return _MEDIANS[choice.spread] if isinstance(choice, AssignedByMedian) else choice.method


def estimate(labs: Laboratories, progress: Progress) -> Estimates:
    if len(labs) < FEWEST:
        return Estimates({}, None)
    means, centres = labs.means, dict[Estimator, Centre]()

    def add(estimator: Estimator, value: Fraction, sd: float, p: int = len(labs)) -> None:
        centres[estimator] = Centre(value, sd, u_consensus(sd, p, robust=estimator != "mean"), p)
        progress(len(centres) / 10)

    if settled := algorithm_a(means):
        add("algorithm-a", *settled)
    add("median-made", means.median, made(means))
    add("median-niqr", means.median, niqr(means))
    add("median-qn", means.median, qn(means))
    q = q_method(labs)
    add("q-hampel", hampel(means, q), q)
    screening = screen(means.floats(), "three-s")
    add("mean", screening.rest.exact_mean, screening.rest.sd, screening.rest.n)
    return Estimates(centres, screening)
