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
        directions = model.covariance.u[:, None] * model.covariance.root
        # The last step moves everything at once, which alone stirs a product of three zero-valued inputs.
        together = directions.sum(axis=1, keepdims=True) / math.sqrt(len(directions) or 1)
        steps = np.concatenate([directions, -directions, together], axis=1)
        return cls(steps, *_evaluated(model, model.centre[:, None] + steps))


def kragten_values(model: Model, probe: Probe) -> Vector:
    """The result with each input in turn raised by its standard uncertainty (Eurachem/CITAC CG 4 E.2)."""
    u = model.covariance.u
    raised = probe.results[: len(u)]  # independent inputs are the probe's own directions
    if model.covariance.is_correlated:
        points = model.centre[:, None] + np.diag(u)
        raised = model.program.result(lambda index: points[index])
    return np.where(u > 0, raised, model.value)


def nonlinearity(model: Model, probe: Probe, sensitivities: Vector, u: float) -> Notice | None:
    steps, results, gradients = probe
    count = len(steps)
    directions = steps[:, :count]
    if not np.isfinite(results).all():
        return _notice("The equation has no value within one standard uncertainty of the inputs")
    noise = 1e-12 * (abs(model.value) + float(np.abs(sensitivities * model.centre).sum()))
    stray = float(np.abs(results - model.value - sensitivities @ steps).max())
    slopes = directions.T @ np.where(model.covariance.u[:, None] > 0, gradients, 0)
    extra = _next_order(sensitivities @ directions, slopes[:, :count], slopes[:, count:-1])
    change = abs(math.sqrt(max(u * u + extra, 0)) - u)
    if stray <= MAX_STRAY * u + noise and change <= MAX_CHANGE_OF_U * u + noise:
        return None
    return _notice("The equation bends noticeably within the uncertainty of its inputs")


def _next_order(slope: Vector, above: Vector, below: Vector) -> float:
    """The terms that JCGM 100 5.1.2 (note) adds to the variance, from the exact slopes on either side."""
    second = (above - below) / 2
    third = above + below - 2 * slope[:, None]
    return float((second**2).sum() / 2 + (slope[:, None] * third).sum())


def _evaluated(model: Model, points: Vector) -> tuple[Vector, Vector]:
    program, slot = model.program, model.program.measurand.slot
    results, gradients = np.empty(points.shape[1]), np.empty(points.shape)
    width = max(1, VALUES_AT_ONCE // program.size)
    for start in range(0, len(results), width):
        part = slice(start, start + width)
        values = program.evaluate(list(points[:, part]))
        results[part] = values[slot]
        for index, slope in enumerate(program.gradient(values, slot)):
            gradients[index, part] = slope
    return results, gradients


def _notice(finding: str) -> Notice:
    advice = "so the first-order uncertainty may be wrong. Check it by Monte Carlo."
    return Notice(code="nonlinear", message=f"{finding}, {advice}")
