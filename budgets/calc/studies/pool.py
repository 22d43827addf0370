"""One standard deviation from several series, and whether they may be pooled."""

import math
from fractions import Fraction
from typing import Literal, Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import Confidence, StudyAnswer, two_digits
from labunc.calc.anova import cochran, cochran_critical
from labunc.calc.quantiles import chi2_quantile
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.samples import Sample, Summary, exact, grand_mean, pooled_variance, root
from labunc.calc.schema import MAX_ROWS, Found, Given, Notice, Positive

SD_PER_STEP = Fraction("0.41")  # the least scatter that a scale's step can hide
BARTLETT_FEWEST_DOF = 4


class PoolGroup(Sample):
    """The results themselves, or their standard deviation and number; the mean may be left out."""

    def _needed_without_values(self) -> tuple[str, ...]:
        return ("sd", "n")


class PoolInput(Given):
    groups: list[PoolGroup] = Field(
        min_length=2,
        max_length=MAX_ROWS,
        title="Series",
        description="To pool relative standard deviations, give the RSD of every series as its sd.",
    )
    sd_scale: Literal["unstated", "absolute", "relative"] = Field(
        "unstated",
        title="The standard deviations are",
        description="A budget needs to know this where they are typed with their means.",
        json_schema_extra={
            "labels": {"unstated": "Not stated", "absolute": "In the unit of the results", "relative": "RSDs, in %"}
        },
    )
    resolution: Positive | None = Field(
        None, title="Step of the scale", description="Needed only where a standard deviation is zero."
    )
    confidence: Confidence = 0.95

    @model_validator(mode="after")
    def _does_not_mix_scales(self) -> Self:
        if self.sd_scale == "relative" and any(group.values for group in self.groups):
            raise Refusal("sd_scale", "To pool RSDs, give the RSD and the number of every series, not its results.")
        return self

    @property
    def is_ambiguous(self) -> bool:
        """An sd beside a mean may be an RSD, and dividing that by the mean again would give a wrong figure."""
        all_have_means = all(group.values or group.mean is not None for group in self.groups)
        return self.sd_scale == "unstated" and all_have_means and not all(group.values for group in self.groups)


class BartlettTest(Found):
    statistic: float = Field(title="χ²")
    corrected: float = Field(title="Corrected χ²")
    critical: float = Field(title="Critical χ²")


class CochranTest(Found):
    statistic: float = Field(title="Largest share of the variance")
    critical: float = Field(title="Critical share")


class PoolResult(StudyAnswer):
    sd: float = Field(title="Pooled standard deviation")
    dof: int = Field(title="Degrees of freedom")
    mean: float | None = Field(title="Pooled mean")
    homogeneous: bool = Field(title="The series scatter alike")
    bartlett: BartlettTest = Field(title="Bartlett's test")
    cochran: CochranTest | None = Field(title="Cochran's test")
    group_sds: list[float] = Field(title="Standard deviation of each series")


@calculation("pool", "Pooled standard deviation")
def pool(given: PoolInput) -> PoolResult:
    """Combine the standard deviations of several series, after checking that they scatter alike.

    State Pharmacopoeia of Ukraine 5.3.N.1, section 1.3.
    """
    observed = [group.summary() for group in given.groups]
    groups = [_with_scatter(group, index, given.resolution) for index, group in enumerate(observed)]
    bartlett_test, cochran_test = _bartlett(groups, given.confidence), _cochran(groups, given.confidence)
    if cochran_test:
        decider, homogeneous = "Cochran's test", cochran_test.statistic <= cochran_test.critical
    else:
        decider, homogeneous = "Bartlett's test", bartlett_test.corrected <= bartlett_test.critical
    sd, dof = root(pooled_variance(groups)), sum(group.dof for group in groups)
    all_have_means = all(group.values or group.mean is not None for group in given.groups)
    figure = f"{two_digits(sd)}{' %' if given.sd_scale == 'relative' else ''} with {dof} degrees of freedom"
    return PoolResult(
        sd=sd,
        dof=dof,
        mean=float(grand_mean(groups)) if all_have_means else None,
        homogeneous=homogeneous,
        bartlett=bartlett_test,
        cochran=cochran_test,
        group_sds=[group.sd for group in groups],
        warnings=_warnings(observed, homogeneous, by_bartlett=cochran_test is None),
        conclusion=f"The series scatter alike ({decider}). The pooled standard deviation is {figure}."
        if homogeneous
        else f"The series differ in scatter ({decider}), so the pooled figure, {figure}, should not be used.",
    )


def _with_scatter(group: Summary, index: int, resolution: float | None) -> Summary:
    if group.variance:
        return group
    if resolution is None:
        cause = f"Series {index + 1} has an sd of zero; give the resolution, and 0.41 of it is used instead."
        raise Refusal("resolution", cause)
    return group._replace(variance=(SD_PER_STEP * exact(resolution)) ** 2)


def _bartlett(groups: list[Summary], confidence: float) -> BartlettTest:
    """Equations 1.17 and 1.18."""
    pooled, dof, g = pooled_variance(groups), sum(group.dof for group in groups), len(groups)
    statistic = max(math.fsum(2 * group.dof * math.log(root(pooled / group.variance)) for group in groups), 0)
    correction = 1 + (sum(1 / group.dof for group in groups) - 1 / dof) / (3 * (g - 1))
    critical = chi2_quantile(confidence, g - 1)
    return BartlettTest(statistic=statistic, corrected=statistic / correction, critical=critical)


def _cochran(groups: list[Summary], confidence: float) -> CochranTest | None:
    """Equation 1.19, for series of equal size."""
    if len({group.n for group in groups}) > 1:
        return None
    return CochranTest(
        statistic=cochran([group.variance for group in groups]),
        critical=cochran_critical(len(groups), groups[0].n, confidence),
    )


def _warnings(observed: list[Summary], homogeneous: bool, by_bartlett: bool) -> list[Notice]:
    warnings = []
    if not homogeneous:
        message = "The series differ in scatter. Find the cause before pooling them."
        warnings.append(Notice(code="variances-differ", message=message))
    if not all(group.variance for group in observed):
        message = "A standard deviation of zero was taken as 0.41 × the step of the scale."
        warnings.append(Notice(code="zero-scatter", message=message))
    if by_bartlett and min(group.dof for group in observed) < BARTLETT_FEWEST_DOF:
        message = "Bartlett's test is only approximate where a series has fewer than five results."
        warnings.append(Notice(code="few-results", message=message))
    return warnings
