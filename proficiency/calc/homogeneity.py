"""Whether test items are alike enough, and stay so (ISO 13528 annex B)."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Annotated, Self

from pydantic import Field, model_validator

from labunc.calc import anova
from labunc.calc.quantiles import chi2_quantile, f_quantile
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import significant
from labunc.calc.samples import Replicates, Summary, exact, root, summarise
from labunc.calc.schema import MAX_ROWS, Answer, Given, Notice, Number, Positive
from proficiency.calc.ratings import NEGLIGIBLE

ENOUGH_ITEMS = 10


class HomogeneityInput(Given):
    items: list[Replicates] = Field(
        min_length=2, max_length=MAX_ROWS, title="Test items", description="The replicates of each item."
    )
    sigma: Positive = Field(title="Standard deviation for proficiency assessment")
    stability: Annotated[list[Number], Field(min_length=1, max_length=MAX_ROWS)] | None = Field(
        None, title="Later results", description="Measured after storage or transport, to check the stability."
    )

    @model_validator(mode="after")
    def _balanced(self) -> Self:
        m = len(self.items[0])
        for index, item in enumerate(self.items):
            if len(item) != m:
                raise Refusal(f"items.{index}", f"Give {m} replicates, as for the first item; there are {len(item)}.")
        return self


class HomogeneityResult(Answer):
    conclusion: str = Field(title="Conclusion")
    mean: float = Field(title="Mean")
    within_sd: float = Field(title="Standard deviation within items")
    between_sd: float = Field(title="Standard deviation between items")
    limit: float = Field(title="Limit, 0.3 sigma")
    homogeneous: bool = Field(title="Homogeneous")
    expanded_limit: float = Field(title="Limit allowing for the scatter of the check")
    within_expanded_limit: bool = Field(title="Within that limit")
    widened_sigma: float = Field(title="Sigma with the variation between items added")
    item_means: list[float] = Field(title="Means of the items")
    stability_mean: float | None = Field(title="Mean of the later results")
    change: float | None = Field(title="Change of the mean")
    stable: bool | None = Field(title="Stable")


@calculation("pt-homogeneity", "Homogeneity and stability of test items")
def pt_homogeneity(given: HomogeneityInput) -> HomogeneityResult:
    """Check that differences between test items, and their change with time, are too small to affect the scores."""
    items = [summarise(item) for item in given.items]
    table, limit = anova.one_way(items), exact(NEGLIGIBLE) * exact(given.sigma)
    between, expanded = root(table.between_variance), _expanded_limit(table, limit)
    later = summarise(given.stability) if given.stability else None
    result = HomogeneityResult(
        conclusion="",
        warnings=list(_warnings(items, table, exact(given.sigma))),
        mean=float(table.mean),
        within_sd=root(table.within_square),
        between_sd=between,
        limit=float(limit),
        homogeneous=table.between_variance <= limit**2,
        expanded_limit=expanded,
        within_expanded_limit=between <= expanded,
        widened_sigma=math.hypot(given.sigma, between),
        item_means=[item.mean for item in items],
        stability_mean=later.mean if later else None,
        change=float(later.exact_mean - table.mean) if later else None,
        stable=abs(later.exact_mean - table.mean) <= limit if later else None,
    )
    result.conclusion = _on_homogeneity(result) + _on_stability(result)
    return result


def _expanded_limit(table: anova.Anova, limit: Fraction) -> float:
    """ISO 13528 B.2.3."""
    f1 = chi2_quantile(0.95, table.dof_between) / table.dof_between
    f2 = (f_quantile(0.95, table.dof_between, table.dof_within) - 1) / float(table.group_size)
    return root(Fraction(f1) * limit**2 + Fraction(f2) * table.within_square)


def _warnings(items: list[Summary], table: anova.Anova, sigma: Fraction) -> Iterator[Notice]:
    if len(items) < ENOUGH_ITEMS:
        yield Notice(code="few-items", message=f"{len(items)} items make a weak check; use {ENOUGH_ITEMS} or more.")
    if table.within_square > (sigma / 2) ** 2:
        yield Notice(
            code="poor-repeatability",
            message="The replicates scatter by more than 0.5 sigma, which can hide differences between items. "
            "Use more replicates or a more precise method.",
        )
    variances = [item.variance for item in items]
    if any(variances) and anova.cochran(variances) > anova.cochran_critical(len(items), items[0].n, 0.99):
        yield Notice(
            code="cochran-outlier",
            message=f"The replicates of item {variances.index(max(variances)) + 1} differ unusually (Cochran's test "
            "at 1 %). They are still included; look for a cause.",
        )


def _on_homogeneity(result: HomogeneityResult) -> str:
    figures = (
        f"the standard deviation between them is {significant(result.between_sd, 3)}, "
        f"against a limit of {significant(result.limit, 3)}."
    )
    if result.homogeneous:
        return f"The items are homogeneous: {figures}"
    if result.within_expanded_limit:
        expanded = significant(result.expanded_limit, 3)
        return f"The items are not shown to be homogeneous: {figures} It is within the expanded limit of {expanded}."
    widened = significant(result.widened_sigma, 3)
    return f"The items are not homogeneous: {figures} Prepare them again, or widen sigma to {widened}."


def _on_stability(result: HomogeneityResult) -> str:
    if result.change is None:
        return ""
    return (
        f" They are {'stable' if result.stable else 'not stable'}: the mean moved by {significant(result.change, 3)}."
    )
