"""The uncertainty from sampling, by the duplicate method."""

from fractions import Fraction
from typing import Annotated

from pydantic import Field

from budgets.calc.studies.common import StudyAnswer, negative_variance, no_relative, no_scatter, two_digits
from labunc.calc.anova import one_way
from labunc.calc.registry import calculation
from labunc.calc.samples import Summary, grand_mean, pooled_variance, root, summarise
from labunc.calc.schema import MAX_ROWS, Given, Notice, Number

K = 2
ADVISED_TARGETS = 8


class SamplingInput(Given):
    targets: list[Annotated[list[Number], Field(min_length=4, max_length=4)]] = Field(
        min_length=1,
        max_length=MAX_ROWS,
        title="Sampling targets",
        description="Four results in each row: both analyses of the first sample, then both of the second.",
    )


class SamplingResult(StudyAnswer):
    mean: float = Field(title="Mean of all results")
    sampling_sd: float = Field(title="Standard deviation of sampling")
    analysis_sd: float = Field(title="Standard deviation of analysis")
    measurement_sd: float = Field(title="Standard deviation of both together")
    between_targets_sd: float | None = Field(title="Standard deviation between targets")
    U: float = Field(title="Expanded uncertainty, k = 2")
    U_percent: float | None = Field(title="Expanded uncertainty, %")
    target_means: list[float] = Field(title="Mean of each target")


@calculation("sampling", "Uncertainty from sampling")
def sampling(given: SamplingInput) -> SamplingResult:
    """Separate sampling from analysis, where each target was sampled twice and each sample analysed twice.

    The duplicate method, by classical nested analysis of variance.
    """
    samples = [(summarise(row[:2]), summarise(row[2:])) for row in given.targets]
    targets = [Summary.of([first.exact_mean, second.exact_mean]) for first, second in samples]
    analysis = pooled_variance([sample for pair in samples for sample in pair])
    # The mean of a sample's two analyses still carries half the analytical variance.
    estimate = pooled_variance(targets) - analysis / 2
    of_sampling = max(estimate, Fraction(0))
    mean, sd = grand_mean(targets), root(of_sampling + analysis)
    result = SamplingResult(
        conclusion="",
        mean=float(mean),
        sampling_sd=root(of_sampling),
        analysis_sd=root(analysis),
        measurement_sd=sd,
        between_targets_sd=root(one_way(targets).between_variance) if len(targets) > 1 else None,
        U=K * sd,
        U_percent=100 * K * sd / abs(mean) if mean else None,
        target_means=[target.mean for target in targets],
    )
    result.warnings = _warnings(result, negative=estimate < 0)
    expanded = two_digits(result.U) if result.U_percent is None else f"{two_digits(result.U_percent)} %"
    result.conclusion = (
        f"Sampling and analysis together give an expanded uncertainty of {expanded} (k = {K}). The standard "
        f"deviation is {two_digits(result.sampling_sd)} for sampling and {two_digits(result.analysis_sd)} "
        "for analysis."
    )
    return result


def _warnings(result: SamplingResult, negative: bool) -> list[Notice]:
    warnings = []
    if len(result.target_means) < ADVISED_TARGETS:
        message = f"With fewer than {ADVISED_TARGETS} targets the estimate is rough."
        warnings.append(Notice(code="few-targets", message=message))
    if negative:
        warnings.append(negative_variance("duplicate samples", "the analysis"))
    if not result.analysis_sd:
        warnings.append(no_scatter("Both analyses of every sample are the same"))
    if result.U_percent is None:
        warnings.append(no_relative("The mean is zero"))
    return warnings
