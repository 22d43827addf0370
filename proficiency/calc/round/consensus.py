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
    """One estimator's consensus value, with the participants' standard deviation and the value's uncertainty."""

    value: Fraction
    sd: float
    u: float
    participants: int


class Estimates(NamedTuple):
    """The consensus by each estimator, and the steps of the 3s rule behind the plain mean."""

    centres: dict[Estimator, Centre]  # empty for fewer than two laboratories
    screening: Screening | None

    @property
    def robust(self) -> Centre | None:
        """What stands for the participants beside a reference value: Algorithm A, or Hampel if that did not settle."""
        if "algorithm-a" in self.centres:
            return self.centres["algorithm-a"]
        return self.centres.get("q-hampel")


def estimator_of(choice: Consensus) -> Estimator:
    """Return the estimator that a choice of assigned value stands for."""
    if isinstance(choice, AssignedByMedian):
        return _MEDIANS[choice.spread]
    return choice.method


def estimate(labs: Laboratories, progress: Progress) -> Estimates:
    """Return the consensus by every estimator, so that a reviewer can see them side by side."""
    if len(labs) < FEWEST:
        return Estimates({}, None)
    means = labs.means
    centres: dict[Estimator, Centre] = {}

    def add(estimator: Estimator, value: Fraction, sd: float, participants: int = len(labs)) -> None:
        u = u_consensus(sd, participants, robust=estimator != "mean")
        centres[estimator] = Centre(value, sd, u, participants)
        progress(len(centres) / 10)

    by_algorithm_a = algorithm_a(means)
    if by_algorithm_a is not None:
        add("algorithm-a", by_algorithm_a.centre, by_algorithm_a.sd)
    add("median-made", means.median, made(means))
    add("median-niqr", means.median, niqr(means))
    add("median-qn", means.median, qn(means))
    q_sd = q_method(labs)
    add("q-hampel", hampel(means, q_sd), q_sd)
    screening = screen(means.floats(), "three-s")
    kept = screening.rest
    add("mean", kept.exact_mean, kept.sd, kept.n)
    return Estimates(centres, screening)
