"""The uncertainty of a pharmacopoeial assay against a reference solution."""

import math
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from budgets.calc.studies.common import Confidence, StudyAnswer, no_scatter, rsd_percent
from labunc.calc.decimals import at_most
from labunc.calc.quantiles import f_quantile, t_one_sided
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.rounding import plain, significant
from labunc.calc.samples import Replicates, summarise, welch_dof
from labunc.calc.schema import Count, Found, Given, Label, NonNegative, Notice, Positive

MAX_STEPS = 500


class PreparationStep(Given):
    """A weighing or dilution: its half-width in percent, or an amount and a half-width in the same unit."""

    name: Label = Field("", title="Step")
    half_width_percent: NonNegative | None = Field(None, title="Half-width, %")
    amount: Positive | None = Field(None, title="Or the amount")
    half_width: NonNegative | None = Field(None, title="And its half-width", description="In the same unit.")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        for name in ("amount", "half_width"):
            if (getattr(self, name) is None) == (self.half_width_percent is None):
                raise Refusal(name, "Give either the half-width in percent, or the amount and its half-width.")
        return self

    def in_percent(self) -> float:
        if self.half_width_percent is not None:
            return self.half_width_percent
        assert self.amount is not None and self.half_width is not None
        return 100 * self.half_width / self.amount


class PredictedScatter(Given):
    rsd_percent: list[NonNegative] = Field(
        min_length=1,
        max_length=MAX_STEPS,
        title="Relative standard deviations, %",
        description="One for each source of scatter in a reading, such as the instrument and the cell.",
    )
    n: Count = Field(title="Readings of each solution")


class AssayUncertaintyInput(Given):
    preparation: list[PreparationStep] = Field(
        max_length=MAX_STEPS, title="Preparation", description="The steps of both sample and reference."
    )
    signals: Annotated[list[Replicates], Field(min_length=2, max_length=2)] | None = Field(
        None, title="Measured signals", description="Two series: the sample's and the reference's."
    )
    predicted: PredictedScatter | None = Field(None, title="Or the predicted scatter")
    max_uncertainty_percent: Positive = Field(title="Maximum permitted uncertainty, %")
    confidence: Confidence = Field(0.95, description="One-sided; that of the preparation's half-widths too.")

    @model_validator(mode="after")
    def _one_final_operation(self) -> Self:
        if (self.signals is None) == (self.predicted is None):
            raise Refusal("signals", "Give either the measured signals or the predicted scatter, and not both.")
        return self


class PreparationShare(Found):
    name: str = Field(title="Step")
    half_width_percent: float = Field(title="Half-width, %")


class AssayUncertaintyResult(StudyAnswer):
    total_percent: float = Field(title="Total uncertainty, %")
    acceptable: bool = Field(title="Within the maximum")
    preparation_percent: float = Field(title="Preparation, %")
    final_percent: float = Field(title="Final measurement, %")
    pooled_total_percent: float | None = Field(title="Total with a pooled RSD, %")
    welch_total_percent: float | None = Field(title="Total by Welch-Satterthwaite, %")
    signal_rsd_percent: list[float] | None = Field(title="RSD of each series of signals, %")
    steps: list[PreparationShare] = Field(title="Steps of the preparation")


class _Series(NamedTuple):
    rsd: float
    n: int

    @property
    def dof(self) -> int:
        return self.n - 1

    @property
    def rsd_of_mean(self) -> float:
        return self.rsd / math.sqrt(self.n)


@calculation("assay-uncertainty", "Uncertainty of an assay")
def assay_uncertainty(given: AssayUncertaintyInput) -> AssayUncertaintyResult:
    """Check, or forecast, that an assay's preparation and measurement stay within the permitted uncertainty.

    State Pharmacopoeia of Ukraine 5.3.N.1, section 9: one-sided confidence intervals add in quadrature.
    """
    steps = [PreparationShare(name=s.name, half_width_percent=s.in_percent()) for s in given.preparation]
    preparation = math.hypot(*(step.half_width_percent for step in steps))
    series = [
        _Series(rsd_percent(summarise(signals), f"signals.{index}"), len(signals))
        for index, signals in enumerate(given.signals or [])
    ]
    level = given.confidence
    final = _predicted(given.predicted, level) if given.predicted else _separate(series, level)
    total = math.hypot(preparation, final)
    acceptable = at_most(total, given.max_uncertainty_percent)
    return AssayUncertaintyResult(
        total_percent=total,
        acceptable=acceptable,
        preparation_percent=preparation,
        final_percent=final,
        pooled_total_percent=math.hypot(preparation, _pooled(series, level)) if series else None,
        welch_total_percent=_welch_total(preparation, series, level) if series else None,
        signal_rsd_percent=[one.rsd for one in series] or None,
        steps=steps,
        warnings=_warnings(series, level) if series else [],
        conclusion=f"The uncertainty of the assay, {significant(total, 3)} %, "
        f"{'is within' if acceptable else 'exceeds'} the permitted {plain(given.max_uncertainty_percent)} %. "
        f"Preparation gives {significant(preparation, 3)} % and the final measurement "
        f"{significant(final, 3)} %.",
    )


def _predicted(scatter: PredictedScatter, confidence: float) -> float:
    """Section 9.3.2. The 2 is for the two solutions."""
    return t_one_sided(confidence) * math.hypot(*scatter.rsd_percent) * math.sqrt(2 / scatter.n)


def _separate(series: list[_Series], confidence: float) -> float:
    return math.hypot(*(t_one_sided(confidence, one.dof) * one.rsd_of_mean for one in series))


def _pooled(series: list[_Series], confidence: float) -> float:
    """Both series take the RSD of equation 1.14b, and its degrees of freedom."""
    dof = sum(one.dof for one in series)
    rsd = math.sqrt(sum(one.dof * one.rsd**2 for one in series) / dof)
    return t_one_sided(confidence, dof) * rsd * math.sqrt(sum(1 / one.n for one in series))


def _welch_total(preparation: float, series: list[_Series], confidence: float) -> float:
    """Section 9.2. The preparation is a normal interval, with infinite degrees of freedom."""
    terms = [
        (preparation / t_one_sided(confidence), math.inf),
        *((one.rsd_of_mean, one.dof) for one in series),
    ]
    dof = welch_dof(terms)
    return t_one_sided(confidence, dof if math.isfinite(dof) else None) * math.hypot(*(u for u, _ in terms))


def _warnings(series: list[_Series], confidence: float) -> list[Notice]:
    narrower, wider = sorted(series)
    if not narrower.rsd:
        return [no_scatter("The signals of a series are all the same")]
    if wider.rsd > narrower.rsd * math.sqrt(f_quantile(confidence, wider.dof, narrower.dof)):
        message = "The two series differ significantly in RSD, so the total with a pooled RSD does not hold."
        return [Notice(code="variances-differ", message=message)]
    return []
