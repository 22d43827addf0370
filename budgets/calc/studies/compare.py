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
    a = given.a.summary()
    b = given.b.summary()

    # The F test, with the larger variance above the line.
    wider, narrower = a, b
    if b.variance > a.variance:
        wider, narrower = b, a
    f = None
    if narrower.variance:
        f = float(wider.variance / narrower.variance)
    f_critical = f_quantile(given.variance_confidence, wider.dof, narrower.dof)
    variances_differ = f is None or f > f_critical

    # The t test. The variances are pooled only if they agree.
    if variances_differ:
        u_difference, dof = _welch(a, b)
    else:
        u_difference, dof = _pooled(a, b)
    difference = float(a.exact_mean - b.exact_mean)
    t = abs(difference) / u_difference
    t_critical = t_two_sided(given.confidence, dof)
    half_width = t_critical * u_difference

    result = CompareResult(
        conclusion="",
        means_differ=t > t_critical,
        difference=difference,
        u_difference=u_difference,
        interval=[difference - half_width, difference + half_width],
        t=t,
        dof=dof,
        t_critical=t_critical,
        variances_differ=variances_differ,
        f=f,
        f_critical=f_critical,
        a=_series(a, given.confidence),
        b=_series(b, given.confidence),
        warnings=[],
    )
    if f is None:
        result.warnings.append(no_scatter("The results of one series are all the same"))
    result.conclusion = _conclusion(result, given.confidence)
    return result


def _pooled(a: Summary, b: Summary) -> tuple[float, float]:
    """Return u of the difference and its degrees of freedom, for equal variances (equations 5.2 and 5.5)."""
    variance = pooled_variance([a, b]) * Fraction(a.n + b.n, a.n * b.n)
    return root(variance), a.dof + b.dof


def _welch(a: Summary, b: Summary) -> tuple[float, float]:
    """Return u of the difference and its degrees of freedom, for unequal variances (equation 5.7).

    The degrees of freedom are Welch's, which hold for unequal n. Those of equation 5.8 do not.
    """
    variance = a.variance / a.n + b.variance / b.n
    dof = welch_dof([(a.sd_mean, a.dof), (b.sd_mean, b.dof)])
    return root(variance), dof


def _series(sample: Summary, confidence: float) -> ComparedSeries:
    half_width = t_two_sided(confidence, sample.dof) * sample.sd_mean
    return ComparedSeries(n=sample.n, mean=sample.mean, sd=sample.sd, half_width=half_width)


def _conclusion(result: CompareResult, confidence: float) -> str:
    scatter = "Their scatter does not differ significantly."
    if result.variances_differ:
        wider = "A" if result.a.sd > result.b.sd else "B"
        scatter = f"Series {wider} scatters more, so Welch's test was used."
    verdict = "differ" if result.means_differ else "do not differ"
    difference = beside(result.difference, result.t_critical * result.u_difference)
    return (
        f"The means {verdict} significantly: A − B is {difference} "
        f"({percent(confidence)} interval {span(*result.interval)}). {scatter}"
    )
