"""The law of propagation of uncertainty (JCGM 100 5; Eurachem/CITAC CG 4 8)."""

import math

import numpy as np
from scipy import special

from budgets.calc.budget.covariance import Vector, combine
from budgets.calc.budget.document import BudgetInput, Coverage
from budgets.calc.budget.estimates import Effect
from budgets.calc.budget.linearity import Probe, kragten_values, nonlinearity
from budgets.calc.budget.model import Model, build_model
from budgets.calc.budget.result import BudgetResult, ComponentLine, InputLine, Intermediate
from budgets.calc.equations.program import Output
from labunc.calc.decimals import at_most
from labunc.calc.quantiles import t_two_sided
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.registry import calculation
from labunc.calc.rounding import statement
from labunc.calc.schema import Notice

USUAL_K, USUAL_PROBABILITY = 2.0, 0.95


@calculation("budget", "Uncertainty budget")
def budget(given: BudgetInput) -> BudgetResult:
    """Combine the uncertainties of an equation's inputs into the uncertainty of its result."""
    with np.errstate(all="ignore"):
        return propagate(build_model(given), given.coverage)


def propagate(model: Model, coverage: Coverage | None) -> BudgetResult:
    measurand, covariance = model.program.measurand, model.covariance
    slopes = model.sensitivities(measurand.slot)
    sensitivities = usable_sensitivities(model, slopes)
    u, dof = combine(covariance.terms(sensitivities))
    k = coverage_factor(coverage or Coverage(), dof)
    probe = Probe.of(model)
    raised, doubt = kragten_values(model, probe), nonlinearity(model, probe, sensitivities, u)
    u_percent = _finite(100 * u / abs(model.value)) if model.value else None
    return BudgetResult(
        statement=statement(model.value, k * u, measurand.unit),
        symbol=measurand.symbol,
        value=model.value,
        unit=measurand.unit,
        u=u,
        u_percent=u_percent,
        dof=dof,
        k=k,
        probability=coverage_probability(k, dof),
        U=k * u,
        U_percent=None if u_percent is None else k * u_percent,
        u_uncorrelated=math.hypot(*(sensitivities * covariance.u)) if covariance.is_correlated else None,
        kragten_u=_finite(covariance.in_quadrature(raised - model.value)),
        inputs=_input_lines(model, slopes, sensitivities * covariance.u, raised),
        intermediates=[_intermediate(model, output) for output in model.program.intermediates],
        warnings=model.notices + ([doubt] if doubt else []) + _coverage_notices(coverage, k, dof),
    )


def usable_sensitivities(model: Model, slopes: Vector) -> Vector:
    """An exact input needs no slope; an uncertain one cannot do without."""
    if (has_slope := np.isfinite(slopes)).all():
        return slopes
    for index in np.flatnonzero(~has_slope & (model.covariance.u > 0)):
        fact = f"At this value the equation has no finite slope in {quoted(model.estimates[index].symbol)}"
        raise Refusal(f"inputs.{index}", f"{fact}, so first order gives no uncertainty. Use Monte Carlo.")
    return np.where(has_slope, slopes, 0)


def _rounded_down(dof: float | None) -> int | None:
    """JCGM 100 G.6.4. The sum that should give 4 can give 3.999…, which must not become 3."""
    return None if dof is None else math.floor(dof * (1 + 1e-9))


def coverage_factor(coverage: Coverage, dof: float | None) -> float:
    if coverage.k is not None:
        return coverage.k
    if coverage.probability is not None:
        return t_two_sided(coverage.probability, _rounded_down(dof))
    return max(USUAL_K, t_two_sided(USUAL_PROBABILITY, _rounded_down(dof)))


def coverage_probability(k: float, dof: float | None) -> float:
    whole = _rounded_down(dof)
    return 1 - 2 * float(special.ndtr(-k) if whole is None else special.stdtr(float(whole), -k))


def _coverage_notices(coverage: Coverage | None, k: float, dof: float | None) -> list[Notice]:
    """Eurachem/CITAC CG 4 8.3.4: with fewer than about six degrees of freedom, k = 2 is too small."""
    if coverage is None or coverage.k != USUAL_K or dof is None or dof >= 6:
        return []
    message = (
        f"With {dof:.1f} effective degrees of freedom, k = 2 covers only about "
        f"{100 * coverage_probability(k, dof):.0f} %. Let the coverage be chosen for you, or ask for 95 %."
    )
    return [Notice(code="few-degrees-of-freedom", message=message)]


def _finite(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


def _input_lines(model: Model, slopes: Vector, contributions: Vector, raised: Vector) -> list[InputLine]:
    total = math.hypot(*contributions.tolist()) or 1.0
    largest = float(np.abs(contributions).max(initial=0))
    columns = np.array([model.covariance.u, slopes, contributions, raised]) + 0.0  # no −0
    lines = []
    for estimate, dof, figures in zip(model.estimates, model.covariance.dof, columns.T.tolist(), strict=True):
        u, slope, contribution, kragten_value = figures
        sensitivity = _finite(slope)
        lines.append(
            InputLine(
                symbol=estimate.symbol,
                name=estimate.name,
                value=estimate.value,
                unit=estimate.unit,
                u=u,
                dof=dof,
                sensitivity=sensitivity,
                contribution=contribution,
                share=(contribution / total) ** 2,
                minor=not at_most(largest, 3 * abs(contribution)),  # Eurachem/CITAC CG 4 7.2.2
                kragten_value=_finite(kragten_value),
                components=[_component_line(effect, sensitivity or 0.0, total) for effect in estimate.effects],
            )
        )
    return lines


def _component_line(effect: Effect, sensitivity: float, total: float) -> ComponentLine:
    contribution = 0.0 if effect.covered else effect.sign * sensitivity * effect.u + 0.0
    return ComponentLine(
        kind=effect.kind,
        name=effect.name,
        source=effect.source,
        distribution=effect.distribution,
        u=effect.u,
        dof=effect.dof,
        contribution=contribution,
        share=(contribution / total) ** 2,
        shared=effect.shared,
        covered=effect.covered,
    )


def _intermediate(model: Model, output: Output) -> Intermediate:
    u = model.covariance.u
    contributions = np.where(u > 0, model.sensitivities(output.slot) * u, 0)
    return Intermediate(
        symbol=output.symbol,
        value=model.values[output.slot],
        unit=output.unit,
        u=_finite(model.covariance.in_quadrature(contributions)),
    )
