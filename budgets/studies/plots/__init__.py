"""A study's plots. Each function takes the whole input, the answer, and the paths of the excluded values."""

from collections.abc import Callable, Collection
from typing import Any

from budgets.studies.plots import lines, scatter, shares
from labunc.web.calculation_pages import Plot

PLOTS: dict[str, Callable[[Any, Any, Collection[str]], list[Plot]]] = {
    "describe": scatter.describe,
    "outliers": scatter.outliers,
    "bias": scatter.bias,
    "compare": scatter.compare,
    "pool": scatter.pool,
    "precision": scatter.precision,
    "duplicates": scatter.duplicates,
    "sampling": scatter.sampling,
    "weighted-mean": scatter.weighted_mean,
    "glassware-verification": scatter.glassware,
    "calibration": lines.calibration,
    "level-dependence": lines.level_dependence,
    "inhomogeneity": lines.inhomogeneity,
    "ruggedness": shares.ruggedness,
    "molar-mass": shares.molar_mass,
    "assay-uncertainty": shares.assay_uncertainty,
    "top-down": shares.top_down,
}
