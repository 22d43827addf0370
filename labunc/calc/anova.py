"""One-way analysis of variance, and the consistency statistics of ISO 5725-2."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from labunc.calc.outliers import studentized_limit
from labunc.calc.quantiles import f_quantile
from labunc.calc.samples import Summary, grand_mean, pooled_variance, root


class Anova(NamedTuple):
    """The mean squares are exact; take a standard deviation from a variance with `samples.root`."""

    mean: Fraction
    between_square: Fraction
    within_square: Fraction
    dof_between: int
    dof_within: int
    group_size: Fraction  # n̄ of ISO 5725-2; the number of replicates where all groups have the same

    @property
    def f(self) -> float | None:
        return float(self.between_square / self.within_square) if self.within_square else None

    @property
    def between_variance(self) -> Fraction:
        """A negative estimate is taken as zero."""
        return max((self.between_square - self.within_square) / self.group_size, Fraction(0))

    @property
    def total_variance(self) -> Fraction:
        return self.within_square + self.between_variance


def one_way(groups: Sequence[Summary]) -> Anova:
    """For two or more groups, of which at least one has replicates."""
    p, n, mean = len(groups), sum(group.n for group in groups), grand_mean(groups)
    return Anova(
        mean=mean,
        between_square=Fraction(sum(group.n * (group.exact_mean - mean) ** 2 for group in groups), p - 1),
        within_square=pooled_variance(groups),
        dof_between=p - 1,
        dof_within=n - p,
        group_size=(n - Fraction(sum(group.n**2 for group in groups), n)) / (p - 1),
    )


def mandel_h(groups: Sequence[Summary]) -> list[float] | None:
    """Each mean's distance from the plain mean of means, in their sd; None where all means are equal."""
    means = [group.exact_mean for group in groups]
    of_means = Summary.of(means)
    if not of_means.variance:
        return None
    deviations = [mean - of_means.exact_mean for mean in means]
    return [root(d**2 / of_means.variance) * (-1 if d < 0 else 1) for d in deviations]


def mandel_k(groups: Sequence[Summary]) -> list[float | None] | None:
    """Each sd over the root mean square of all. A single value has none; None where nothing scatters."""
    variances = [group.variance for group in groups if group.dof]
    if not any(variances):
        return None
    typical = Fraction(sum(variances), len(variances))
    return [root(group.variance / typical) if group.dof else None for group in groups]


def mandel_h_critical(p: int, confidence: float) -> float:
    """For three or more groups."""
    return studentized_limit(p, (1 - confidence) / 2)


def mandel_k_critical(p: int, n: int, confidence: float) -> float:
    """For two or more groups of n replicates."""
    return math.sqrt(p * _share_limit(p, n, confidence))


def cochran(variances: Sequence[Fraction]) -> float:
    """The largest variance as a share of their sum."""
    return float(max(variances) / sum(variances))


def cochran_critical(p: int, n: int, confidence: float) -> float:
    return _share_limit(p, n, 1 - (1 - confidence) / p)


def _share_limit(p: int, n: int, confidence: float) -> float:
    """The limit for one given variance as a share of the sum of p."""
    return 1 / (1 + (p - 1) / f_quantile(confidence, n - 1, (p - 1) * (n - 1)))
