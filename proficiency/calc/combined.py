"""One figure for a participant's scores across the measurands of a round."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from labunc.calc.quantiles import chi2_quantile


class CombinedScore(NamedTuple):
    """The mean of a laboratory's squared z scores, and the limit for it."""

    measurands: int  # those that were scored
    mean_squared_z: float  # about 1 for a laboratory that scatters by sigma
    critical: float  # which such a laboratory exceeds one time in twenty, if its scores are independent

    @property
    def is_high(self) -> bool:
        """Whether the scores together are further out than chance explains."""
        return self.mean_squared_z > self.critical


def mean_squared_z(scores: Iterable[tuple[str, float | None]]) -> dict[str, CombinedScore]:
    """Return each laboratory's Σz²/n, from pairs of a laboratory and a score. One with no score at all is left out."""
    squares_by_lab = defaultdict(list)
    for lab, score in scores:
        if score is not None:
            size = min(abs(score), 1e100)  # an absurd score must not overflow
            squares_by_lab[lab].append(size**2)

    combined = {}
    for lab, squares in squares_by_lab.items():
        n = len(squares)
        mean_square = math.fsum(squares) / n
        critical = chi2_quantile(0.95, n) / n  # Σz² follows χ² with n degrees of freedom
        combined[lab] = CombinedScore(n, mean_square, critical)
    return combined
