"""A straight calibration line, and an amount read from it."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from budgets.calc.studies.common import (
    CURVE_POINTS,
    Confidence,
    StudyAnswer,
    no_scatter,
    require_one_each,
    two_digits,
)
from budgets.calc.studies.line import Line, Point, fit_line
from labunc.calc.decimals import as_typed, at_most
from labunc.calc.quantiles import f_quantile, t_two_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside, plain, significant
from labunc.calc.samples import exact, root, summarise
from labunc.calc.schema import MAX_ROWS, MORE, Flag, Found, Given, NonNegative, Notice, Number, Positive

LOD_FACTOR, LOQ_FACTOR = 3.3, 10


class CalibrationInput(Given):
    x: list[Number] = Field(
        min_length=3, max_length=MAX_ROWS, title="Amount, x", description="One row for each measurement."
    )
    y: list[Number] = Field(min_length=3, max_length=MAX_ROWS, title="Response, y")
    weights: Annotated[list[Positive], Field(max_length=MAX_ROWS)] | None = Field(
        None,
        title="Weights",
        description="Relative inverse variances of the responses, such as 1/x².",
        json_schema_extra=MORE,
    )
    readings: Annotated[list[Number], Field(max_length=MAX_ROWS)] | None = Field(
        None, title="Responses of the sample", description="Replicates of one sample; their mean is read."
    )
    reading_weight: Positive | None = Field(
        None,
        title="Weight of one sample response",
        description="On the scale of the weights. If left out, it is interpolated between the standards.",
        json_schema_extra=MORE,
    )
    u_x_offset: NonNegative = Field(
        0,
        title="Uncertainty common to all amounts",
        description="A standard uncertainty, in the unit of x.",
        json_schema_extra=MORE,
    )
    u_y_offset: NonNegative = Field(
        0,
        title="Uncertainty common to all responses",
        description="A standard uncertainty, in the unit of y.",
        json_schema_extra=MORE,
    )
    standard_additions: Flag = Field(
        False, title="Standard additions", description="x is the amount added to the sample."
    )
    confidence: Confidence = Field(0.95, json_schema_extra=MORE)

    @model_validator(mode="after")
    def _makes_a_line(self) -> Self:
        require_one_each("y", self.y, self.x, "values of x")
        if self.weights is not None:
            require_one_each("weights", self.weights, self.x, "values of x")
        if len(set(self.x)) == 1:
            raise Refusal("x", "All amounts are the same; a line needs at least two different ones.")
        if len(set(self.y)) == 1:
            raise Refusal("y", "All responses are the same, so the slope is zero and nothing can be read.")
        if self.standard_additions and self.readings:
            raise Refusal("readings", "With standard additions the line itself gives the result; give none.")
        if self.reading_weight is not None and not (self.weights and self.readings):
            raise Refusal("reading_weight", "This applies only where there are weights and readings.")
        return self


class LackOfFit(Found):
    f: float = Field(title="F")
    f_critical: float = Field(title="Critical F")
    dof: int = Field(title="Degrees of freedom, lack of fit")
    dof_pure_error: int = Field(title="Degrees of freedom, replicates")
    significant: bool = Field(title="The line fails to fit")


class BandPoint(Found):
    x: float = Field(title="Amount")
    y: float = Field(title="Fitted response")
    low: float = Field(title="Lower confidence limit")
    high: float = Field(title="Upper confidence limit")


class CalibrationResult(StudyAnswer):
    x0: float | None = Field(title="Amount in the sample, x₀")
    u_x0: float | None = Field(title="Standard uncertainty of x₀")
    slope: float = Field(title="Slope")
    u_slope: float = Field(title="Standard uncertainty of the slope")
    intercept: float = Field(title="Intercept")
    u_intercept: float = Field(title="Standard uncertainty of the intercept")
    correlation: float = Field(title="Correlation of slope and intercept")
    residual_sd: float = Field(title="Residual standard deviation")
    dof: int = Field(title="Degrees of freedom")
    r: float = Field(title="Correlation coefficient, r")
    r_index: float | None = Field(title="Correlation index")
    lod: float | None = Field(title="Limit of detection")
    loq: float | None = Field(title="Limit of quantification")
    t_critical: float = Field(title="Critical t")
    slope_significant: bool = Field(title="The slope differs from zero")
    intercept_significant: bool = Field(title="The intercept differs from zero")
    lack_of_fit: LackOfFit | None = Field(title="Lack of fit")
    reading_weight: float | None = Field(title="Weight of one sample response")
    residuals: list[float] = Field(title="Residuals")
    band: list[BandPoint] = Field(title="Fitted line and its confidence band")


class _Amount(NamedTuple):
    x0: float
    u: float
    reading_weight: float | None = None


@calculation("calibration", "Calibration line")
def calibration(given: CalibrationInput) -> CalibrationResult:
    """Fit a straight line to standards, check it, and read a sample from it with its uncertainty.

    Eurachem/CITAC CG 4 E.3; State Pharmacopoeia of Ukraine 5.3.N.1, section 7. Weights are scaled to a
    mean of 1, so that only their ratios matter and the residual standard deviation is in the unit of y.
    """
    weights = given.weights or [1.0] * len(given.x)
    points = [(as_typed(x), as_typed(y), as_typed(w)) for x, y, w in zip(given.x, given.y, weights, strict=True)]
    line = fit_line(points)
    amount = _amount(given, line)
    t = t_two_sided(given.confidence, line.n - 2)
    slope, u_slope = float(line.slope), root(line.residual_variance / line.sxx)
    intercept, u_intercept = float(line.intercept), root(line.variance_at(Fraction(0)))
    sd_in_x = root(line.residual_variance / line.slope**2) if line.slope else None
    index_squared = 1 - line.residual_variance / (line.syy / (line.n - 1))  # eq. 7.3a
    result = CalibrationResult(
        conclusion="",
        x0=amount.x0 if amount else None,
        u_x0=amount.u if amount else None,
        slope=slope,
        u_slope=u_slope,
        intercept=intercept,
        u_intercept=u_intercept,
        correlation=_signed_root(-line.x_mean, line.x_mean**2 + line.sxx / line.n),
        residual_sd=root(line.residual_variance),
        dof=line.n - 2,
        r=_signed_root(line.sxy, line.sxx * line.syy),
        r_index=root(index_squared) if index_squared >= 0 else None,
        lod=None if sd_in_x is None else LOD_FACTOR * sd_in_x,
        loq=None if sd_in_x is None else LOQ_FACTOR * sd_in_x,
        t_critical=t,
        slope_significant=abs(slope) > t * u_slope,
        intercept_significant=abs(intercept) > t * u_intercept,
        lack_of_fit=_lack_of_fit(points, line, given.confidence),
        reading_weight=amount.reading_weight if amount else None,
        residuals=_residuals(points, line),
        band=_band(given, line, amount, t),
    )
    result.warnings = _warnings(given, result)
    result.conclusion = _conclusion(result)
    return result


def _signed_root(above: Fraction, square_below: Fraction) -> float:
    """above/√square_below."""
    size = root(above**2 / square_below)
    return -size if above < 0 else size


def _amount(given: CalibrationInput, line: Line) -> _Amount | None:
    """Equations E3.4, E3.5 and E3.8."""
    if not (given.readings or given.standard_additions):
        return None
    if not line.slope:
        raise Refusal("y", "The slope is zero, so no amount can be read from the line.")
    weight = None
    if given.readings:
        readings = summarise(given.readings)
        x0 = (readings.exact_mean - line.intercept) / line.slope
        weight = _reading_weight(given, float(x0))
        relative_weight = exact(weight) / line.mean_weight if weight else 1
        variance_y = line.variance_at(x0) + line.residual_variance / (readings.n * relative_weight)
    else:  # the line is followed to a response of zero, which has no scatter of its own
        x0 = line.intercept / line.slope
        variance_y = line.variance_at(-x0)
    variance = (variance_y + exact(given.u_y_offset) ** 2) / line.slope**2 + exact(given.u_x_offset) ** 2
    return _Amount(float(x0), root(variance), weight)


def _reading_weight(given: CalibrationInput, x0: float) -> float | None:
    """A sample scatters as a standard of its level does, so the variance is interpolated between them."""
    if given.weights is None or given.reading_weight is not None:
        return given.reading_weight
    levels, level_of = np.unique(given.x, return_inverse=True)
    variances = np.bincount(level_of, 1 / np.array(given.weights)) / np.bincount(level_of)
    variance = float(np.interp(x0, levels, variances))
    if not 0 < variance < math.inf:
        raise Refusal("weights", "These are too small to calculate with; scale them up.")
    return 1 / variance


def _lack_of_fit(points: list[Point], line: Line, confidence: float) -> LackOfFit | None:
    """The scatter of the level means about the line, against that of replicates about their means."""
    levels = defaultdict(list)
    for point in points:
        levels[point[0]].append(point)
    dof, dof_pure = len(levels) - 2, line.n - len(levels)
    replicated = [fit_line(level) for level in levels.values() if len(level) > 1]
    # Rounded level by level: exact fractions with unrelated denominators would grow without bound.
    scale = line.residual_squares * line.mean_weight
    pure_share = math.fsum(level.syy * level.mean_weight / scale for level in replicated) if scale else 0
    if dof < 1 or not pure_share:
        return None
    f = (max(1 - pure_share, 0) / dof) / (pure_share / dof_pure)
    critical = f_quantile(confidence, dof, dof_pure)
    return LackOfFit(f=f, f_critical=critical, dof=dof, dof_pure_error=dof_pure, significant=f > critical)


def _residuals(points: list[Point], line: Line) -> list[float]:
    slope, intercept = line.slope, line.intercept
    return [float(Fraction(y) - intercept - slope * Fraction(x)) for x, y, _ in points]


def _band(given: CalibrationInput, line: Line, amount: _Amount | None, t: float) -> list[BandPoint]:
    """It reaches as far as the line is used."""
    reach = [min(given.x), max(given.x)]
    if amount:
        reach.append(-amount.x0 if given.standard_additions else amount.x0)
    band = []
    for x in np.linspace(min(reach), max(reach), CURVE_POINTS).tolist():
        y, margin = float(line.y_at(exact(x))), t * root(line.variance_at(exact(x)))
        band.append(BandPoint(x=x, y=y, low=y - margin, high=y + margin))
    return band


def _warnings(given: CalibrationInput, result: CalibrationResult) -> list[Notice]:
    warnings = []
    low, high, x0 = min(given.x), max(given.x), result.x0
    if given.readings and x0 is not None and not (at_most(low, x0) and at_most(x0, high)):
        message = (
            f"The sample, at {significant(x0)}, lies outside the standards ({plain(low)} to {plain(high)}), "
            "where the line has not been shown to hold."
        )
        warnings.append(Notice(code="extrapolation", message=message))
    if not result.slope_significant:
        message = "The slope does not differ significantly from zero; do not read amounts from this line."
        warnings.append(Notice(code="slope-not-significant", message=message))
    if result.lack_of_fit and result.lack_of_fit.significant:
        message = "The standards depart from the line by more than their replicates explain. Look for a curve."
        warnings.append(Notice(code="lack-of-fit", message=message))
    if result.residual_sd == 0:
        warnings.append(no_scatter("Every point lies exactly on the line"))
    elif result.lack_of_fit is None and 2 < len(set(given.x)) < len(given.x):
        message = "The replicates are identical, so lack of fit cannot be tested. Look at the residuals."
        warnings.append(Notice(code="lack-of-fit-untested", message=message))
    return warnings


def _conclusion(result: CalibrationResult) -> str:
    def verb(differs: bool) -> str:
        return "is" if differs else "is not"

    line = (
        f"The slope, {beside(result.slope, result.u_slope)}, {verb(result.slope_significant)} significantly "
        f"different from zero. The intercept, {beside(result.intercept, result.u_intercept)}, "
        f"{verb(result.intercept_significant)} significantly different from zero"
    )
    if result.lack_of_fit:
        line += f"; there is {'' if result.lack_of_fit.significant else 'no '}significant lack of fit"
    if result.x0 is None or result.u_x0 is None:
        return f"{line}."
    return (
        f"The sample holds {beside(result.x0, result.u_x0)}, with a standard uncertainty of "
        f"{two_digits(result.u_x0)}. {line}."
    )
