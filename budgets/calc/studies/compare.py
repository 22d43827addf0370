"""Whether two series differ in scatter or in mean."""

from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import Confidence, StudyAnswer, no_scatter, percent, span
from labunc.calc.quantiles import f_quantile, t_two_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import beside
from labunc.calc.samples import Sample, Summary, pooled_variance, root, welch_dof
from labunc.calc.schema import Found, Given


class CompareInput(Given):
    a: Sample = Field(title="Series A")
    b: Sample = Field(title="Series B")
    confidence: Confidence = Field(0.95, title="Confidence level for the means")
    variance_confidence: Confidence = Field(0.99, title="Confidence level for the variances")

    @model_validator(mode="after")
    def _has_scatter(self) -> Self:
        if not (self.a.summary().variance or self.b.summary().variance):
            raise Refusal("a", "Both series have an sd of zero, so there is no scatter to judge them by.")
        return self


class ComparedSeries(Found):
    n: int = Field(title="Number of results")
    mean: float = Field(title="Mean")
    sd: float = Field(title="Standard deviation")
    half_width: float = Field(title="Half-width for the mean")


class CompareResult(StudyAnswer):
    means_differ: bool = Field(title="The means differ")
    difference: float = Field(title="Difference, A − B")
    u_difference: float = Field(title="Standard uncertainty of the difference")
    interval: list[float] = Field(title="Confidence interval of the difference")
    t: float = Field(title="t")
    dof: float = Field(title="Degrees of freedom")
    t_critical: float = Field(title="Critical t")
    variances_differ: bool = Field(title="The variances differ")
    f: float | None = Field(title="F")
    f_critical: float = Field(title="Critical F")
    a: ComparedSeries = Field(title="Series A")
    b: ComparedSeries = Field(title="Series B")


@calculation("compare", "Compare two series")
def compare(given: CompareInput) -> CompareResult:
    """Test whether two methods, analysts or batches differ in precision or in their mean.

    State Pharmacopoeia of Ukraine 5.3.N.1, sections 3 and 5; Eurachem/CITAC CG 4 7.7.5.
    """
    a, b = given.a.summary(), given.b.summary()
    wider, narrower = (a, b) if a.variance >= b.variance else (b, a)
    f = float(wider.variance / narrower.variance) if narrower.variance else None
    f_critical = f_quantile(given.variance_confidence, wider.dof, narrower.dof)
    variances_differ = f is None or f > f_critical
    u, dof = _welch(a, b) if variances_differ else _pooled(a, b)
    difference = float(a.exact_mean - b.exact_mean)
    t, t_critical = abs(difference) / u, t_two_sided(given.confidence, dof)
    result = CompareResult(
        conclusion="",
        means_differ=t > t_critical,
        difference=difference,
        u_difference=u,
        interval=[difference - t_critical * u, difference + t_critical * u],
        t=t,
        dof=dof,
        t_critical=t_critical,
        variances_differ=variances_differ,
        f=f,
        f_critical=f_critical,
        a=_series(a, given.confidence),
        b=_series(b, given.confidence),
        warnings=[no_scatter("The results of one series are all the same")] if f is None else [],
    )
    result.conclusion = _conclusion(result, given.confidence)
    return result


def _pooled(a: Summary, b: Summary) -> tuple[float, float]:
    """Equations 5.2 and 5.5."""
    return root(pooled_variance([a, b]) * Fraction(a.n + b.n, a.n * b.n)), a.dof + b.dof


def _welch(a: Summary, b: Summary) -> tuple[float, float]:
    """Equation 5.7, with degrees of freedom that hold for unequal n, which those of 5.8 do not."""
    return root(a.variance / a.n + b.variance / b.n), welch_dof([(a.sd_mean, a.dof), (b.sd_mean, b.dof)])


def _series(sample: Summary, confidence: float) -> ComparedSeries:
    half_width = t_two_sided(confidence, sample.dof) * sample.sd_mean
    return ComparedSeries(n=sample.n, mean=sample.mean, sd=sample.sd, half_width=half_width)


def _conclusion(result: CompareResult, confidence: float) -> str:
    scatter = "Their scatter does not differ significantly."
    if result.variances_differ:
        scatter = f"Series {'A' if result.a.sd > result.b.sd else 'B'} scatters more, so Welch's test was used."
    return (
        f"The means {'differ' if result.means_differ else 'do not differ'} significantly: A − B is "
        f"{beside(result.difference, result.t_critical * result.u_difference)} "
        f"({percent(confidence)} interval {span(*result.interval)}). {scatter}"
    )
