"""Where a function of one variable changes sign."""

import math
from collections.abc import Callable


def crossing(margin: Callable[[float], float], start: float, step: float) -> float:
    """Return the x at which `margin` changes sign, looking from `start` in the direction of `step`.

    The step is doubled until it passes the root, which Brent's method then finds within that step.
    """
    from scipy.optimize import brentq

    holds_at_start = margin(start) >= 0
    end = start + step
    while step and math.isfinite(end):
        holds_at_end = margin(end) >= 0
        if holds_at_end != holds_at_start:
            tolerance = max(abs(step) * 1e-16, 5e-324)  # never zero: 5e-324 is the smallest float
            return float(brentq(margin, start, end, xtol=tolerance, maxiter=500, disp=False))
        start = end
        step = 2 * step
        end = start + step
    raise OverflowError("No root within the range of a float.")
