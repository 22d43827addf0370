"""Repeatability, and intermediate precision or reproducibility, from groups of replicates."""

from collections.abc import Callable
from functools import partial
from statistics import multimode
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import Confidence, StudyAnswer, negative_variance, no_scatter, two_digits
from labunc.calc import anova
from labunc.calc.outliers import grubbs_critical
from labunc.calc.quantiles import f_quantile
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.samples import Summary, root, summarise, welch_dof
from labunc.calc.schema import MAX_ROWS, Found, Given, Notice, Number

LIMIT_FACTOR = 2.8  # 1.96 √2, as ISO 5725-6 rounds it


class PrecisionInput(Given):
    groups: list[Annotated[list[Number], Field(min_length=1, max_length=MAX_ROWS)]] = Field(
        min_length=2,
        max_length=MAX_ROWS,
        title="Groups of results",
        description="The replicates of each day or laboratory. Their numbers may differ.",
    )
    confidence: Confidence = Field(0.95, title="Confidence level of the F test")

    @model_validator(mode="after")
    def _has_replicates(self) -> Self:
        if all(len(group) == 1 for group in self.groups):
            raise Refusal("groups", "Every group has one result; repeatability needs replicates in a group.")
        return self


class ConsistencyLimits(Found):
    straggler: float = Field(title="Critical value at 5 %")
    outlier: float = Field(title="Critical value at 1 %")


class ConsistencyTest(Found):
    group: int = Field(title="Most extreme group")  # from 1, as the analyst counts
    statistic: float = Field(title="Statistic")
    critical: ConsistencyLimits = Field(title="Critical values")
    flag: Literal["none", "straggler", "outlier"] = Field(
        title="Finding",
        json_schema_extra={"labels": {"none": "Consistent", "straggler": "Straggler", "outlier": "Outlier"}},
    )


class PrecisionGroup(Found):
    n: int = Field(title="Number of results")
    mean: float = Field(title="Mean")
    sd: float | None = Field(title="Standard deviation")


class PrecisionResult(StudyAnswer):
    mean: float = Field(title="Mean of all results")
    repeatability_sd: float = Field(title="Repeatability standard deviation")
    between_sd: float = Field(title="Standard deviation between groups")
    total_sd: float = Field(title="Intermediate precision or reproducibility standard deviation")
    repeatability_rsd_percent: float | None = Field(title="Relative repeatability, %")
    total_rsd_percent: float | None = Field(title="Relative intermediate precision or reproducibility, %")
    repeatability_dof: int = Field(title="Degrees of freedom of the repeatability")
    total_dof: float = Field(title="Effective degrees of freedom of the total")
    repeatability_limit: float = Field(title="Repeatability limit, r")
    reproducibility_limit: float = Field(title="Reproducibility limit, R")
    f: float | None = Field(title="F")
    f_critical: float = Field(title="Critical F")
    groups_differ: bool | None = Field(title="The groups differ")
    groups: list[PrecisionGroup] = Field(title="Groups")
    mandel_h: list[float] | None = Field(title="Mandel's h")
    mandel_k: list[float | None] | None = Field(title="Mandel's k")
    mandel_h_critical: ConsistencyLimits | None = Field(title="Critical values of h")
    mandel_k_critical: ConsistencyLimits | None = Field(title="Critical values of k")
    cochran: ConsistencyTest | None = Field(title="Cochran's test of the variances")
    grubbs: ConsistencyTest | None = Field(title="Grubbs' test of the means")


@calculation("precision", "Repeatability and intermediate precision")
def precision(given: PrecisionInput) -> PrecisionResult:
    """Separate repeatability from the variation between days or laboratories.

    One-way analysis of variance, as in ISO 5725-2. Groups that stand out are flagged, never dropped.
    """
    groups = [summarise(values) for values in given.groups]
    table = anova.one_way(groups)
    within, total = root(table.within_square), root(table.total_variance)
    f_critical = f_quantile(given.confidence, table.dof_between, table.dof_within)
    h, p = anova.mandel_h(groups), len(groups)
    replicated, usual_n = _replication(groups)
    result = PrecisionResult(
        conclusion="",
        mean=float(table.mean),
        repeatability_sd=within,
        between_sd=root(table.between_variance),
        total_sd=total,
        repeatability_rsd_percent=100 * within / abs(table.mean) if table.mean else None,
        total_rsd_percent=100 * total / abs(table.mean) if table.mean else None,
        repeatability_dof=table.dof_within,
        total_dof=_total_dof(table),
        repeatability_limit=LIMIT_FACTOR * within,
        reproducibility_limit=LIMIT_FACTOR * total,
        f=table.f,
        f_critical=f_critical,
        groups_differ=None if table.f is None else table.f > f_critical,
        groups=[PrecisionGroup(n=g.n, mean=g.mean, sd=g.sd if g.dof else None) for g in groups],
        mandel_h=h,
        mandel_k=anova.mandel_k(groups),
        mandel_h_critical=_limits(partial(anova.mandel_h_critical, p)) if p > 2 else None,
        mandel_k_critical=_limits(partial(anova.mandel_k_critical, replicated, usual_n)) if replicated > 1 else None,
        cochran=_cochran(groups),
        grubbs=_grubbs(h) if h and p > 2 else None,
    )
    result.warnings = _warnings(table, result)
    result.conclusion = _conclusion(result)
    return result


def _replication(groups: list[Summary]) -> tuple[int, int]:
    """How many groups have replicates, and their commonest number, which stands for all in the limits."""
    sizes = [group.n for group in groups if group.dof]
    return len(sizes), min(multimode(sizes))


def _total_dof(table: anova.Anova) -> float:
    """The total variance is MS_between/n̄ + MS_within (1 − 1/n̄), unless it is the repeatability alone."""
    if not table.between_variance:
        return table.dof_within
    between = root(table.between_square / table.group_size)
    within = root(table.within_square * (1 - 1 / table.group_size))
    return welch_dof([(between, table.dof_between), (within, table.dof_within)])


def _limits(critical: Callable[[float], float]) -> ConsistencyLimits:
    return ConsistencyLimits(straggler=critical(0.95), outlier=critical(0.99))


def _judged(index: int, statistic: float, limits: ConsistencyLimits) -> ConsistencyTest:
    test = ConsistencyTest(group=index + 1, statistic=statistic, critical=limits, flag="none")
    if statistic > limits.straggler:
        test.flag = "outlier" if statistic > limits.outlier else "straggler"
    return test


def _cochran(groups: list[Summary]) -> ConsistencyTest | None:
    variances = [group.variance for group in groups]
    replicated, usual_n = _replication(groups)
    if replicated < 2 or not any(variances):
        return None
    limits = _limits(partial(anova.cochran_critical, replicated, usual_n))
    return _judged(variances.index(max(variances)), anova.cochran(variances), limits)


def _grubbs(h: list[float]) -> ConsistencyTest:
    """Grubbs' statistic of the means is the largest of Mandel's h."""
    sizes = [abs(value) for value in h]
    return _judged(sizes.index(max(sizes)), max(sizes), _limits(partial(grubbs_critical, len(h))))


def _warnings(table: anova.Anova, result: PrecisionResult) -> list[Notice]:
    warnings = []
    if not table.within_square:
        warnings.append(no_scatter("The replicates within every group are the same"))
    if table.between_square < table.within_square:
        warnings.append(negative_variance("groups", "repeatability"))
    for code, test, feature in (("cochran", result.cochran, "scatter"), ("grubbs", result.grubbs, "mean")):
        if test and test.flag != "none":
            finding = "an outlier" if test.flag == "outlier" else "a straggler"
            message = f"Group {test.group} is {finding} in its {feature}. It is still included; look for a cause."
            warnings.append(Notice(code=f"{code}-{test.flag}", message=message))
    return warnings


def _conclusion(result: PrecisionResult) -> str:
    text = (
        f"The repeatability standard deviation is {two_digits(result.repeatability_sd)}; with the variation "
        f"between groups it is {two_digits(result.total_sd)}."
    )
    if result.groups_differ is None:
        return text
    return f"{text} The groups {'differ' if result.groups_differ else 'do not differ'} significantly."
