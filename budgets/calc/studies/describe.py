"""The mean, standard deviation and confidence interval of one series."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import (
    Confidence,
    StudyAnswer,
    no_relative,
    no_scatter,
    percent,
    span,
    two_digits,
)
from labunc.calc.quantiles import t_one_sided, t_two_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside, plain
from labunc.calc.samples import Replicates, summarise
from labunc.calc.schema import Flag, Given


class DescribeInput(Given):
    values: Replicates = Field(title="Results")
    confidence: Confidence = 0.95
    sides: Literal[1, 2] = Field(
        2,
        title="Interval",
        description="One-sided suits a check against a single limit.",
        json_schema_extra={"labels": {"1": "One-sided", "2": "Two-sided"}},
    )
    log: Flag = Field(False, title="Use logarithms", description="For counts and other skewed results.")

    @model_validator(mode="after")
    def _has_logarithms(self) -> Self:
        for index, value in enumerate(self.values):
            if self.log and value <= 0:
                raise Refusal(f"values.{index}", f"{plain(value)} has no logarithm; it must be above zero.")
        return self


class DescribeResult(StudyAnswer):
    """With logarithms, `mean` and the intervals are in the results' unit and the other figures in log10."""

    n: int = Field(title="Number of results")
    mean: float = Field(title="Mean")
    sd: float = Field(title="Standard deviation")
    rsd_percent: float | None = Field(title="Relative standard deviation, %")
    sd_mean: float = Field(title="Standard deviation of the mean")
    dof: int = Field(title="Degrees of freedom")
    t: float = Field(title="Student's t")
    half_width_single: float = Field(title="Half-width for one result")
    half_width_mean: float = Field(title="Half-width for the mean")
    interval: list[float] = Field(title="Confidence interval of the mean")
    interval_single: list[float] = Field(title="Interval of one result")


@calculation("describe", "Mean and standard deviation")
def describe(given: DescribeInput) -> DescribeResult:
    """Summarise one series of replicate results: mean, standard deviation and confidence interval.

    State Pharmacopoeia of Ukraine 5.3.N.1, sections 1.1, 1.4, 1.5 and 4.
    """
    if given.log:
        sample = summarise([math.log10(value) for value in given.values])
        rsd_percent = None
    else:
        sample = summarise(given.values)
        rsd_percent = sample.rsd_percent
    if given.sides == 1:
        t = t_one_sided(given.confidence, sample.dof)
    else:
        t = t_two_sided(given.confidence, sample.dof)
    half_width_single = t * sample.sd
    half_width_mean = t * sample.sd_mean

    def from_mean(distance: float) -> float:
        """Return the value at this distance from the mean, in the unit of the results."""
        if given.log:
            return math.pow(10, sample.mean + distance)
        return sample.mean + distance

    result = DescribeResult(
        conclusion="",
        n=sample.n,
        mean=from_mean(0),
        sd=sample.sd,
        rsd_percent=rsd_percent,
        sd_mean=sample.sd_mean,
        dof=sample.dof,
        t=t,
        half_width_single=half_width_single,
        half_width_mean=half_width_mean,
        interval=[from_mean(-half_width_mean), from_mean(half_width_mean)],
        interval_single=[from_mean(-half_width_single), from_mean(half_width_single)],
    )
    if not sample.variance:
        result.warnings.append(no_scatter("All results are the same"))
    if result.rsd_percent is None and not given.log:
        result.warnings.append(no_relative("The mean is zero"))
    result.conclusion = _conclusion(given, result)
    return result


def _conclusion(given: DescribeInput, result: DescribeResult) -> str:
    low, high = result.interval
    level = percent(given.confidence)
    limits = f"{level} confidence interval is"
    if given.sides == 1:
        limits = f"one-sided {level} confidence limits span"
    mean = beside(result.mean, result.mean - low)
    sd = two_digits(result.sd)
    if given.log:
        # The interval is skewed, so each end is rounded by its own distance from the mean.
        low_end = beside(low, min(low, result.mean - low))
        high_end = beside(high, high - result.mean)
        return (
            f"The geometric mean of {result.n} results is {mean}, with a standard deviation of {sd} in log10. "
            f"Its {limits} {low_end} to {high_end}."
        )
    if result.rsd_percent is not None:
        sd += f" ({two_digits(result.rsd_percent)} %)"
    interval = span(low, high)
    return f"The mean of {result.n} results is {mean}, with a standard deviation of {sd}. Its {limits} {interval}."
