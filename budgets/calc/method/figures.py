"""A stated figure, a collaborative study, a dependence on the level, and the top-down estimate."""

import math
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from budgets.calc.budget.document import UnitText
from budgets.calc.method.curve import Curve, MethodResult, Part, answer_of, parts_of
from budgets.calc.studies.level_dependence import Form
from budgets.calc.studies.top_down import TopDownInput, TopDownResult, top_down
from labunc.calc.refusal import Refusal
from labunc.calc.registry import calculation
from labunc.calc.schema import Given, Label, NonNegative, Positive, Text
from labunc.calc.units import UnitError, parse_unit
from labunc.calc.validation import REQUIRED

R_PER_SD = 2.8  # the reproducibility limit in standard deviations (ISO 5725-6 4.1)


def _is_a_unit(text: str) -> str:
    try:
        parse_unit(text)
    except UnitError as error:
        raise ValueError(str(error)) from None
    return text


KnownUnit = Annotated[UnitText, AfterValidator(_is_a_unit)]
CoverageFactor = Annotated[Positive, Field(title="Coverage factor k")]
Source = Annotated[Text, Field(title="Source", description="The document or study that the figures come from.")]
Scale = Annotated[
    Literal["percent", "absolute"],
    Field(title="Given", json_schema_extra={"labels": {"percent": "In % of the result", "absolute": "In a unit"}}),
]


class _Scaled(Given):
    scale: Scale = "percent"
    unit: KnownUnit = Field("", title="Unit", description="Only for figures given in a unit.")
    k: CoverageFactor = 2
    source: Source = ""

    @model_validator(mode="after")
    def _has_a_unit_only_if_absolute(self) -> Self:
        if self.scale == "percent" and self.unit:
            raise Refusal("unit", "A figure in % of the result has no unit. Clear it, or choose “In a unit”.")
        return self

    def answer(self, figures: dict[str, float]) -> MethodResult:
        """Add named standard uncertainties in quadrature, in percent or in this input's unit."""
        u = math.hypot(*figures.values())
        if self.scale == "percent":
            return answer_of(Curve(s1=u / 100, k=self.k), parts_of(figures, "%"))
        return answer_of(Curve(s0=u, unit=self.unit, k=self.k), parts_of(figures, self.unit))


class StatedInput(_Scaled):
    U: Positive = Field(title="Expanded uncertainty U", description="Such as 50, the default for pesticide residues.")


@calculation("stated-uncertainty", "Stated uncertainty")
def stated(given: StatedInput) -> MethodResult:
    """Take a method's uncertainty as a regulation or a client sets it."""
    return given.answer({"Stated figure": given.U / given.k})


class FurtherEffect(Given):
    name: Label = Field(min_length=1, title="Effect")
    u: NonNegative = Field(title="Standard uncertainty")


class CollaborativeInput(_Scaled):
    reproducibility_sd: Positive | None = Field(None, title="Reproducibility standard deviation")
    R: Positive | None = Field(None, title="or reproducibility limit R")
    others: list[FurtherEffect] = Field(
        [],
        max_length=100,
        title="Effects that the study did not cover",
        description="Such as the uncertainty of the method's bias, or sample preparation. Given in the same way.",
    )

    @model_validator(mode="after")
    def _has_one_figure(self) -> Self:
        if self.reproducibility_sd is None and self.R is None:
            raise Refusal("reproducibility_sd", REQUIRED)
        if self.reproducibility_sd and self.R:
            raise Refusal("R", "Give either the standard deviation or the limit, not both.")
        return self


@calculation("collaborative-uncertainty", "Uncertainty from a collaborative study")
def collaborative(given: CollaborativeInput) -> MethodResult:
    """Take a method's uncertainty from its reproducibility.

    Eurachem/CITAC CG 4 7.6.
    """
    sd = given.reproducibility_sd
    if sd is None:
        assert given.R is not None
        sd = given.R / R_PER_SD
    figures = {"Reproducibility": sd}
    for effect in given.others:  # effects of the same name are shown as one
        figures[effect.name] = math.hypot(figures.get(effect.name, 0), effect.u)
    return given.answer(figures)


class LevelDependentInput(Given):
    s0: NonNegative = Field(title="Constant part s₀", description="A standard uncertainty, in the unit.")
    unit: KnownUnit = Field("", title="Unit")
    s1: NonNegative = Field(title="Proportional part s₁", description="As a fraction: 0.05 is 5 % of the result.")
    form: Form = Field(
        "quadrature",
        title="Form",
        json_schema_extra={"labels": {"quadrature": "u = √(s₀² + (s₁x)²)", "linear": "u = s₀ + s₁x"}},
    )
    k: CoverageFactor = 2
    source: Source = ""

    @model_validator(mode="after")
    def _is_not_zero(self) -> Self:
        if not (self.s0 or self.s1):
            raise Refusal("s1", "Both parts are zero, which is no uncertainty at all.")
        return self


@calculation("level-uncertainty", "Level-dependent uncertainty")
def level_dependent(given: LevelDependentInput) -> MethodResult:
    """Give a method's uncertainty as a constant part and a part proportional to the result.

    Eurachem/CITAC CG 4 E.4.
    """
    parts = [
        Part(name="Constant part", u=given.s0, unit=given.unit, share=None),
        Part(name="Proportional part", u=100 * given.s1, unit="%", share=None),
    ]
    curve = Curve(s0=given.s0, s1=given.s1, form=given.form, unit=given.unit, k=given.k)
    return answer_of(curve, parts)


class TopDownBudget(TopDownResult, MethodResult):
    """All that the top-down calculation answers, and its curve."""

    U_percent: float = Field(title="Expanded uncertainty, %")


def from_top_down(given: TopDownInput) -> TopDownBudget:
    """Run the top-down calculation, and add the curve and the parts that every method's answer has."""
    estimate = top_down(given)
    figures = {
        "Precision within the laboratory": estimate.u_precision_percent,
        "Bias": estimate.u_bias_percent,
        "Other effects": estimate.u_other_percent,
    }
    curve = Curve(s1=estimate.u_percent / 100, k=estimate.k)
    summary = answer_of(curve, parts_of(figures, "%"))
    fields = dict(summary) | dict(estimate)  # where both have a field, the estimate's is kept
    return TopDownBudget(**fields)
