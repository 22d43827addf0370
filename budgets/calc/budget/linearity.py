"""Moving the inputs by their uncertainties: the Kragten table, and whether first order can be trusted."""

import math
from typing import NamedTuple, Self

import numpy as np

from budgets.calc.budget.covariance import Vector
from budgets.calc.budget.model import Model
from labunc.calc.schema import Notice

# First order is doubted where the next order would change u by more than this share of it,
MAX_CHANGE_OF_U = 0.05
# or where a step of one standard uncertainty strays from the tangent by more than this share of u.
MAX_STRAY = 0.3
VALUES_AT_ONCE = 5_000_000


class Probe(NamedTuple):
    """The model one standard deviation up, and then down, each independent direction of the inputs."""

    steps: Vector  # a column for each point
    results: Vector
    gradients: Vector

    @classmethod
    def of(cls, model: Model) -> Self:
        """Evaluate the model and its slopes at each step from the estimates."""
        directions = model.covariance.u[:, None] * model.covariance.root
        # The last step moves everything at once, which alone stirs a product of three zero-valued inputs.
        count = max(len(directions), 1)
        together = directions.sum(axis=1, keepdims=True) / math.sqrt(count)
        steps = np.concatenate([directions, -directions, together], axis=1)
        results, gradients = _evaluate(model, model.centre[:, None] + steps)
        return cls(steps, results, gradients)


def kragten_values(model: Model, probe: Probe) -> Vector:
    """Return the result with each input in turn raised by its standard uncertainty (Eurachem/CITAC CG 4 E.2)."""
    u = model.covariance.u
    raised = probe.results[: len(u)]  # independent inputs are the probe's own directions
    if model.covariance.is_correlated:
        points = model.centre[:, None] + np.diag(u)
        raised = model.program.result(lambda index: points[index])
    return np.where(u > 0, raised, model.value)


def nonlinearity(model: Model, probe: Probe, sensitivities: Vector, u: float) -> Notice | None:
    """Return a warning if the equation bends too much for a first-order u to be trusted, and otherwise None."""
    steps, results, gradients = probe
    if not np.isfinite(results).all():
        return _notice("The equation has no value within one standard uncertainty of the inputs")
    size_of_terms = float(np.abs(sensitivities * model.centre).sum())
    rounding_error = 1e-12 * (abs(model.value) + size_of_terms)

    # How far the results stray from the tangent.
    from_tangent = results - model.value - sensitivities @ steps
    stray = float(np.abs(from_tangent).max())

    # How much the next order would change u. The columns are the steps up, the steps down, and the joint step.
    count = len(steps)
    directions = steps[:, :count]
    is_uncertain = model.covariance.u[:, None] > 0
    slopes = directions.T @ np.where(is_uncertain, gradients, 0)
    slopes_above = slopes[:, :count]
    slopes_below = slopes[:, count:-1]
    extra_variance = _next_order(sensitivities @ directions, slopes_above, slopes_below)
    next_order_u = math.sqrt(max(u * u + extra_variance, 0))
    change = abs(next_order_u - u)

    if stray <= MAX_STRAY * u + rounding_error and change <= MAX_CHANGE_OF_U * u + rounding_error:
        return None
    return _notice("The equation bends noticeably within the uncertainty of its inputs")


def _next_order(slope: Vector, above: Vector, below: Vector) -> float:
    """Return the terms that JCGM 100 5.1.2 (note) adds to the variance.

    They are Σᵢ Σⱼ [½ (∂²f/∂xᵢ∂xⱼ)² + (∂f/∂xᵢ)(∂³f/∂xᵢ∂xⱼ²)], with each x in standard deviations.
    The higher derivatives are central differences of the exact slopes on either side.
    """
    first = slope[:, None]
    second = (above - below) / 2
    third = above + below - 2 * first
    return float((second**2).sum() / 2 + (first * third).sum())


def _evaluate(model: Model, points: Vector) -> tuple[Vector, Vector]:
    """Return the result and its gradient at each column of `points`. A few are done at a time, to bound memory."""
    program = model.program
    slot = program.measurand.slot
    results = np.empty(points.shape[1])
    gradients = np.empty(points.shape)
    points_at_once = max(1, VALUES_AT_ONCE // program.size)
    for start in range(0, len(results), points_at_once):
        part = slice(start, start + points_at_once)
        values = program.evaluate(list(points[:, part]))
        results[part] = values[slot]
        for index, slope in enumerate(program.gradient(values, slot)):
            gradients[index, part] = slope
    return results, gradients


def _notice(finding: str) -> Notice:
    advice = "so the first-order uncertainty may be wrong. Check it by Monte Carlo."
    return Notice(code="nonlinear", message=f"{finding}, {advice}")
