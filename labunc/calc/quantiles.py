"""Critical values, from SciPy. `dof=None` is infinite.

These call `scipy.special`, which is what `scipy.stats` calls too, and imports in a third of the time.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import special


def t_one_sided(confidence: float, dof: float | None = None) -> float:
    """The quantile of Student's t, or of the normal distribution."""
    return float(special.ndtri(confidence) if dof is None else special.stdtrit(dof, confidence))


def t_two_sided(confidence: float, dof: float | None = None) -> float:
    return -t_one_sided((1 - confidence) / 2, dof)


def f_quantile(confidence: float, dof_above: float, dof_below: float) -> float:
    return float(special.fdtri(dof_above, dof_below, confidence))


def chi2_quantile(confidence: float, dof: float) -> float:
    return float(special.chdtri(dof, 1 - confidence))


def t_density(x: NDArray[np.float64], dof: float | None = None) -> NDArray[np.float64]:
    if dof is None or dof > 1e6:
        return np.asarray(np.exp(-x * x / 2) / np.sqrt(2 * np.pi))
    return np.asarray((1 + x * x / dof) ** (-(dof + 1) / 2) / (np.sqrt(dof) * special.beta(0.5, dof / 2)))
