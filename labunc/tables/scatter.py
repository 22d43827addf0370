"""Whether groups of values lie many times further apart than the values within them."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean

from labunc.tables.figures import Figure

# How many times "many" is, by the degrees of freedom of the scatter: that of few values is often small by chance.
_MANY = {1: 30, 2: 10, 3: 8}
_MANY_OTHERWISE = 6
# Groups at much the same level are more likely one series, so the proof must be stronger.
_SAME_LEVEL = 0.1
_MANY_AT_THE_SAME_LEVEL = {1: 300, 2: 50, 3: 20, 4: 10, 5: 8}


def far_apart(groups: Iterable[Sequence[Figure]]) -> bool:
    """Whether the widest gap between the groups' means is many times their pooled standard deviation.

    Scatter often grows with the level, so logarithms are tried as well.
    """
    groups = [group for group in groups if group]
    freedom = sum(len(group) - 1 for group in groups)
    if len(groups) < 2 or not freedom:
        return False
    means = _means(groups)
    is_same_level = max(means) - min(means) < _SAME_LEVEL * max(map(abs, means))
    many = (_MANY_AT_THE_SAME_LEVEL if is_same_level else _MANY).get(freedom, _MANY_OTHERWISE)
    if _has_wide_gap(groups, freedom, many):
        return True
    if any(figure.value <= 0 for group in groups for figure in group):
        return False
    return _has_wide_gap([[_logarithm(figure) for figure in group] for group in groups], freedom, many)


def _means(groups: Sequence[Sequence[Figure]]) -> list[float]:
    return [fmean(figure.value for figure in group) for group in groups]


def _logarithm(figure: Figure) -> Figure:
    return Figure(math.log(figure.value), figure.step / figure.value)


def _has_wide_gap(groups: Sequence[Sequence[Figure]], freedom: int, many: int) -> bool:
    means = _means(groups)
    deviations = [figure.value - mean for group, mean in zip(groups, means, strict=True) for figure in group]
    scatter = math.hypot(*deviations) / math.sqrt(freedom)
    # Values that agree to the last digit still have the scatter of their rounding.
    rounding = min(figure.step for group in groups for figure in group) / 2
    gap = max(after - before for before, after in pairwise(sorted(means)))
    return gap > many * max(scatter, rounding)
