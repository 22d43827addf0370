"""Release limits that keep a product within its specification (State Pharmacopoeia of Ukraine 5.3.N.1, 6.3)."""

import math
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from budgets.calc.studies.common import Confidence
from compliance.calc.limits import check_limits, typed
from labunc.calc.quantiles import t_one_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import plain
from labunc.calc.samples import INSIGNIFICANT, exact
from labunc.calc.schema import Answer, Count, Given, NonNegative, Notice, Positive

MaxUncertainty = Annotated[
    Positive | None,
    Field(title="Maximum permitted uncertainty, %", description="By default, 0.32 × half the tolerance."),
]
_NOT_PERCENT = Notice(
    code="not-percent",
    message="The limits are far from 100. The margins hold only for limits in percent of the nominal content.",
)


class ReleaseByKnownRsd(Given):
    model_config = ConfigDict(title="The method's RSD is known")
    kind: Literal["known-rsd"]
    rsd_percent: Positive = Field(title="RSD of one determination, %")
    n: Count | None = Field(None, title="Determinations in the mean")
    target: Annotated[list[NonNegative], Field(min_length=2, max_length=2)] | None = Field(
        None, title="Or the release limits wanted, %", description="Low and high, to find the number of determinations."
    )
    confidence: Confidence = 0.95

    @model_validator(mode="after")
    def _n_or_target(self) -> Self:
        if (self.n is None) == (self.target is None):
            raise Refusal("n", "Give either n, or the target limits for which to find it.")
        return self


class ReleaseByValidatedMethod(Given):
    model_config = ConfigDict(title="The method is validated")
    kind: Literal["validated"]
    max_uncertainty_percent: MaxUncertainty = None


class ReleaseOfDosageUnits(Given):
    model_config = ConfigDict(title="Dosage units from a validated process")
    kind: Literal["dosage-units"]
    process_mean: Positive = Field(title="Mean content of the process, %")
    uniformity_rsd_percent: NonNegative | None = Field(None, title="RSD between units, %")
    uniformity_limit_percent: Positive | None = Field(None, title="Or the uniformity limit L1, %")
    units: Count = Field(20, title="Units ground together")
    max_uncertainty_percent: MaxUncertainty = None
    confidence: Confidence = 0.95

    @model_validator(mode="after")
    def _one_measure_of_uniformity(self) -> Self:
        if (self.uniformity_rsd_percent is None) == (self.uniformity_limit_percent is None):
            raise Refusal("uniformity_rsd_percent", "Give either uniformity_rsd_percent or uniformity_limit_percent.")
        return self


class ReleaseLimitsInput(Given):
    lower: NonNegative = Field(title="Lower limit, % of nominal")
    upper: Positive = Field(title="Upper limit, % of nominal")
    basis: Annotated[
        ReleaseByKnownRsd | ReleaseByValidatedMethod | ReleaseOfDosageUnits, Field(discriminator="kind")
    ] = Field(title="What is known")


class ReleaseLimitsResult(Answer):
    conclusion: str = Field(title="Conclusion")
    limits: list[float] = Field(title="Release limits, %")
    margin: float = Field(title="Margin from each limit, or about the process mean, %")
    n: int | None = Field(title="Determinations in the mean")
    max_uncertainty_percent: float | None = Field(title="Maximum permitted uncertainty, %")


@calculation("release-limits", "Release limits")
def release_limits(given: ReleaseLimitsInput) -> ReleaseLimitsResult:
    """Set the narrower limits within which to release a batch, so that a second assay finds it in specification.

    State Pharmacopoeia of Ukraine 5.3.N.1, equations 6.8 to 6.12. All figures are in percent of nominal content.
    """
    check_limits(given.lower, given.upper)
    lower, upper, basis = exact(given.lower), exact(given.upper), given.basis
    n = maximum = None
    if isinstance(basis, ReleaseByKnownRsd):
        single = t_one_sided(basis.confidence) * basis.rsd_percent
        n = basis.n or _determinations(single, lower, upper, basis.target or [])
        margin = Fraction(single / math.sqrt(n))
    else:
        stated = basis.max_uncertainty_percent
        margin = maximum = exact(stated) if stated else INSIGNIFICANT * (upper - lower) / 2
    warnings = [] if lower <= 110 and upper >= 90 else [_NOT_PERCENT]
    if isinstance(basis, ReleaseOfDosageUnits):
        centre = exact(basis.process_mean)
        if not lower <= centre <= upper:
            raise Refusal("basis.process_mean", "The mean of the process lies outside the specification.")
        spread = basis.uniformity_limit_percent or t_one_sided(basis.confidence) * (basis.uniformity_rsd_percent or 0)
        margin += exact(spread) / exact(math.sqrt(basis.units))
        low, high = max(centre - margin, lower), min(centre + margin, upper)
        if high - low < 2 * margin:
            warnings.append(_beyond(centre - margin, centre + margin))
    else:
        low, high = lower + margin, upper - margin
        if low > high:
            raise Refusal("basis", f"A margin of {plain(float(margin), 4)} % from each limit leaves no release limits.")
    judged = f"the mean of {n} determinations" if n and n > 1 else "the result"
    return ReleaseLimitsResult(
        conclusion=f"Release a batch where {judged} is from {plain(float(low), 5)} to {plain(float(high), 5)} %; "
        f"the specification is {typed(given.lower)} to {typed(given.upper)} %.",
        limits=[float(low), float(high)],
        margin=float(margin),
        n=n,
        max_uncertainty_percent=None if maximum is None else float(maximum),
        warnings=warnings,
    )


def _determinations(single: float, lower: Fraction, upper: Fraction, target: list[float]) -> int:
    """Equations 6.9 and 6.10 solved for n, at the limit that leaves less room."""
    low, high = map(exact, target)
    if not lower < low <= high < upper:
        raise Refusal("basis.target", "Give the low and then the high release limit, both inside the specification.")
    n = max(math.ceil((Fraction(single) / min(low - lower, upper - high)) ** 2), 1)
    if n > 10**9:
        raise Refusal("basis.target", "These limits are too near the specification for any number of determinations.")
    return n


def _beyond(low: Fraction, high: Fraction) -> Notice:
    return Notice(
        code="beyond-specification",
        message=f"Results of this process are expected from {plain(float(low), 5)} to {plain(float(high), 5)} %, which "
        "goes beyond the specification. The limits were cut to it, and good batches may fail.",
    )
