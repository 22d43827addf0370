"""The answer of a budget."""

from pydantic import Field

from budgets.calc.equations.notices import EquationNotice
from labunc.calc.schema import Answer, Found, Notice


class ComponentLine(Found):
    kind: str = Field(title="Kind")
    name: str = Field(title="Component")
    source: str = Field(title="Source")
    distribution: str = Field(title="Distribution")
    u: float = Field(title="u", description="In the input's unit.")
    dof: float | None = Field(title="Degrees of freedom")
    contribution: float = Field(title="Contribution")
    share: float = Field(title="Share")
    shared: str = Field(title="Shared effect")
    covered: bool = Field(title="Covered by the precision study")


class InputLine(Found):
    symbol: str = Field(title="Symbol")
    name: str = Field(title="Input")
    value: float = Field(title="Value")
    unit: str = Field(title="Unit")
    u: float = Field(title="u")
    dof: float | None = Field(title="Degrees of freedom")
    sensitivity: float | None = Field(
        title="Sensitivity", description="Result unit per input unit; null where an exact input has no slope."
    )
    contribution: float = Field(title="Contribution", description="Sensitivity × u, signed.")
    share: float = Field(title="Share", description="Its squared contribution over the sum of them all.")
    minor: bool = Field(title="Minor", description="Under a third of the largest contribution.")
    kragten_value: float | None = Field(title="Result with this input raised by u")
    components: list[ComponentLine] = Field(title="Components")


class Intermediate(Found):
    symbol: str = Field(title="Symbol")
    value: float = Field(title="Value")
    unit: str = Field(title="Unit")
    u: float | None = Field(title="u")


class BudgetResult(Answer):
    warnings: list[EquationNotice | Notice] = Field(default_factory=list, title="Warnings")
    statement: str = Field(title="Result")
    symbol: str = Field(title="Measurand")
    value: float = Field(title="Value")
    unit: str = Field(title="Unit")
    u: float = Field(title="Combined standard uncertainty u")
    u_percent: float | None = Field(title="Relative standard uncertainty, %")
    dof: float | None = Field(title="Effective degrees of freedom")
    k: float = Field(title="Coverage factor k")
    probability: float = Field(title="Coverage probability")
    U: float = Field(title="Expanded uncertainty U")
    U_percent: float | None = Field(title="Relative expanded uncertainty, %")
    u_uncorrelated: float | None = Field(
        title="u without the correlations", description="Null where no inputs are correlated."
    )
    kragten_u: float | None = Field(title="u by Kragten's method")
    inputs: list[InputLine] = Field(title="Inputs")
    intermediates: list[Intermediate] = Field(title="Intermediate results")
