"""The parts of the register that are documents: an instrument's components, and a verification's weighings."""

from typing import Self

from pydantic import Field, RootModel, model_validator

from budgets.calc.budget.components import Component
from budgets.calc.studies.glassware_verification import GlasswareVerificationInput
from labunc.calc.refusal import Refusal
from labunc.calc.schema import HIDDEN, Given, Positive

# It becomes part of a shared label, which has a limit of its own.
MAX_NAME = 80


class OwnComponents(Given):
    components: list[Component] = Field(
        [],
        max_length=20,
        title="Components",
        description="What a reading is subject to, apart from the calibration that its certificates give.",
    )

    @model_validator(mode="after")
    def _can_be_told_apart(self) -> Self:
        names = [component.name.strip() for component in self.components]
        for index, (name, component) in enumerate(zip(names, self.components, strict=True)):
            if not name or name in names[:index]:
                raise Refusal(f"components.{index}.name", "Give each component a name of its own.")
            for field in ("name", "shared"):
                if len(getattr(component, field)) > MAX_NAME:
                    raise Refusal(f"components.{index}.{field}", f"At most {MAX_NAME} characters are allowed.")
        return self


class Components(RootModel[list[Component]]):
    """Components of a budget, in the instrument's unit, each with a name."""


class Weighings(GlasswareVerificationInput):
    """The input of the glassware-verification calculation."""

    tolerance: Positive = Field(1, description="Always taken from the catalogue.", json_schema_extra=HIDDEN)
