"""Tests whether groups of values lie many times further apart than the values within them."""

import math
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from statistics import fmean

from labunc.tables.figures import Figure

# How many times "many" is, by the degrees of freedom of the scatter: that of few values is often small by chance.
_MANY = {1: 30, 2: 10, 3: 8}
_MANY_OTHERWISE = 6
# Groups at much the same level are more likely one series, so the proof must be stronger.
_SAME_LEVEL = 0.1
_MANY_AT_THE_SAME_LEVEL = {1: 300, 2: 50, 3: 20, 4: 10, 5: 8}


def far_apart(groups: Iterable[Sequence[Figure]]) -> bool:
    """Return whether the widest gap between the groups' means is many times their pooled standard deviation.

    Scatter often grows with the level, so logarithms are tried as well.
    """
    groups = [group for group in groups if group]
    freedom = sum(len(group) - 1 for group in groups)
    if len(groups) < 2 or not freedom:
        return False
    means = _means(groups)
    level = max(map(abs, means))
    is_same_level = max(means) - min(means) < _SAME_LEVEL * level
    if is_same_level:
        many = _MANY_AT_THE_SAME_LEVEL.get(freedom, _MANY_OTHERWISE)
    else:
        many = _MANY.get(freedom, _MANY_OTHERWISE)
    if _has_wide_gap(groups, freedom, many):
        return True
    if any(figure.value <= 0 for figure in chain.from_iterable(groups)):
        return False
    logarithms = [list(map(_logarithm, group)) for group in groups]
    return _has_wide_gap(logarithms, freedom, many)


def _means(groups: Sequence[Sequence[Figure]]) -> list[float]:
    means = []
    for group in groups:
        means.append(fmean(figure.value for figure in group))
    return means


def _logarithm(figure: Figure) -> Figure:
    return Figure(math.log(figure.value), figure.step / figure.value)


def _has_wide_gap(groups: Sequence[Sequence[Figure]], freedom: int, many: int) -> bool:
    means = _means(groups)
    deviations = []
    for group, mean in zip(groups, means, strict=True):
        deviations += [figure.value - mean for figure in group]
    pooled_sd = math.hypot(*deviations) / math.sqrt(freedom)
    # Values that agree to the last digit still have the scatter of their rounding.
    rounding = min(figure.step for figure in chain.from_iterable(groups)) / 2
    gap = max(after - before for before, after in pairwise(sorted(means)))
    return gap > many * max(pooled_sd, rounding)
