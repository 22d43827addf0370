"""Where a function of one variable changes sign."""

import math
from collections.abc import Callable


def crossing(margin: Callable[[float], float], start: float, step: float) -> float:
    """Walk from `start` in doubling steps until the margin changes sign, and find the root in the last step."""
    from scipy.optimize import brentq

    holds = margin(start) >= 0
    while step and math.isfinite(end := start + step):
        if (margin(end) >= 0) != holds:
            return float(brentq(margin, start, end, xtol=max(abs(step) * 1e-16, 5e-324), maxiter=500, disp=False))
        start, step = end, 2 * step
    raise OverflowError("No root within the range of a float.")
