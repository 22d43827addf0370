"""One figure for a participant's scores across the measurands of a round."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from labunc.calc.quantiles import chi2_quantile


class CombinedScore(NamedTuple):
    measurands: int  # those that were scored
    mean_squared_z: float  # about 1 for a laboratory that scatters by sigma
    critical: float  # which such a laboratory exceeds one time in twenty, if its scores are independent

    @property
    def is_high(self) -> bool:
        return self.mean_squared_z > self.critical


def mean_squared_z(scores: Iterable[tuple[str, float | None]]) -> dict[str, CombinedScore]:
    """From pairs of a laboratory and a score. A laboratory with no score at all is left out."""
    squares = defaultdict(list)
    for lab, score in scores:
        if score is not None:
            squares[lab].append(min(abs(score), 1e100) ** 2)  # an absurd score must not overflow
    return {
        lab: CombinedScore(len(own), math.fsum(own) / len(own), chi2_quantile(0.95, len(own)) / len(own))
        for lab, own in squares.items()
    }
