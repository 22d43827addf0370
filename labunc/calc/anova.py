"""One-way analysis of variance, and the consistency statistics of ISO 5725-2."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from labunc.calc.outliers import studentized_limit
from labunc.calc.quantiles import f_quantile
from labunc.calc.samples import Summary, grand_mean, pooled_variance, root


class Anova(NamedTuple):
    """The table of a one-way analysis of variance.

    The mean squares are exact; take a standard deviation from a variance with `samples.root`.
    """

    mean: Fraction
    between_square: Fraction
    within_square: Fraction
    dof_between: int
    dof_within: int
    group_size: Fraction  # n̄ of ISO 5725-2; the number of replicates where all groups have the same

    @property
    def f(self) -> float | None:
        """The mean square between groups over that within them; None where no group scatters."""
        if not self.within_square:
            return None
        return float(self.between_square / self.within_square)

    @property
    def between_variance(self) -> Fraction:
        """The variance between groups, s_L² = (MS_between − MS_within)/n̄. A negative estimate is taken as zero."""
        estimate = (self.between_square - self.within_square) / self.group_size
        return max(estimate, Fraction(0))

    @property
    def total_variance(self) -> Fraction:
        """The variance of a single result from any group, s_R² = s_r² + s_L²."""
        return self.within_square + self.between_variance


def one_way(groups: Sequence[Summary]) -> Anova:
    """Return the analysis of variance of two or more groups, of which at least one has replicates.

    >>> one_way([summarise([1, 3]), summarise([5, 7])]).f
    8.0
    """
    p = len(groups)
    n = sum(group.n for group in groups)
    mean = grand_mean(groups)
    squares_between = sum(group.n * (group.exact_mean - mean) ** 2 for group in groups)
    squared_sizes = sum(group.n**2 for group in groups)
    return Anova(
        mean=mean,
        between_square=Fraction(squares_between, p - 1),
        within_square=pooled_variance(groups),
        dof_between=p - 1,
        dof_within=n - p,
        group_size=(n - Fraction(squared_sizes, n)) / (p - 1),
    )


def mandel_h(groups: Sequence[Summary]) -> list[float] | None:
    """Return each group's h: (its mean − the mean of means)/(the sd of the means). None where all means are equal."""
    means = [group.exact_mean for group in groups]
    of_means = Summary.of(means)
    if not of_means.variance:
        return None
    statistics = []
    for mean in means:
        deviation = mean - of_means.exact_mean
        h = root(deviation**2 / of_means.variance)  # exact up to the root
        if deviation < 0:
            h = -h
        statistics.append(h)
    return statistics


def mandel_k(groups: Sequence[Summary]) -> list[float | None] | None:
    """Return each group's k: its sd over the root mean square of all the sds. None where nothing scatters.

    A group of a single value has no k.
    """
    variances = [group.variance for group in groups if group.dof]
    if not any(variances):
        return None
    mean_variance = Fraction(sum(variances), len(variances))
    statistics: list[float | None] = []
    for group in groups:
        if group.dof:
            statistics.append(root(group.variance / mean_variance))
        else:
            statistics.append(None)
    return statistics


def mandel_h_critical(p: int, confidence: float) -> float:
    """Return the two-sided critical value of h, for three or more groups."""
    return studentized_limit(p, (1 - confidence) / 2)


def mandel_k_critical(p: int, n: int, confidence: float) -> float:
    """Return the one-sided critical value of k, for two or more groups of n replicates."""
    return math.sqrt(p * _share_limit(p, n, confidence))


def cochran(variances: Sequence[Fraction]) -> float:
    """Return Cochran's statistic: the largest variance as a share of their sum."""
    return float(max(variances) / sum(variances))


def cochran_critical(p: int, n: int, confidence: float) -> float:
    """Return the critical value of Cochran's statistic, for p groups of n replicates."""
    risk_for_each = (1 - confidence) / p  # any of the p may be the largest
    return _share_limit(p, n, 1 - risk_for_each)


def _share_limit(p: int, n: int, confidence: float) -> float:
    """Return the limit for one given variance as a share of the sum of p: 1/(1 + (p − 1)/F)."""
    dof_of_one = n - 1
    dof_of_others = (p - 1) * (n - 1)
    f = f_quantile(confidence, dof_of_one, dof_of_others)
    return 1 / (1 + (p - 1) / f)
