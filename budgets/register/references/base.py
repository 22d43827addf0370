"""What all references to the register have in common: finding the record, and sharing its effects."""

from typing import Annotated, Self, TypeVar

from django.db import models
from pydantic import AfterValidator, Field, model_validator

from budgets.references.base import Reference
from budgets.register.effects import Effect, Nature
from budgets.stored import Document
from labunc.calc.refusal import Refusal
from labunc.calc.schema import MORE, Flag, Label

M = TypeVar("M", bound=models.Model)

# The rest of a component's label is left for the name of an effect.
OwnLabel = Annotated[Label, Field(max_length=100), AfterValidator(str.strip)]
Covered = Annotated[
    Flag,
    Field(
        title="Repeatability is covered by the precision study",
        description="It is shown in the diagram, but not counted a second time.",
        json_schema_extra=MORE,
    ),
]


class Use(Reference):
    shared: OwnLabel = Field(
        "",
        title="Shared effect",
        description="Uses with the same label have the same calibration error.",
        json_schema_extra=MORE,
    )
    independent: Flag = Field(
        False,
        title="Not shared",
        description="Count its calibration apart from every other use of the same item.",
        json_schema_extra=MORE,
    )

    @model_validator(mode="after")
    def _is_shared_or_not(self) -> Self:
        if self.shared and self.independent:
            raise Refusal("independent", "An effect with a shared label cannot also be “not shared”. Clear one.")
        return self

    def label_for(self, effect: Effect, usual: str) -> str:
        """Return the shared label of an effect, which is empty where it is not shared.

        `usual` is the item's own label. Unless the analyst gives one, only lasting effects are shared.
        """
        if self.independent or effect.nature in (Nature.SCATTER, Nature.PASSING):
            return ""
        if self.shared:
            return self.shared
        if effect.nature is Nature.LASTING:
            return usual
        return ""


def written_out(effect: Effect, factor: float, label: str = "", covered: bool = False, times: int = 1) -> Document:
    """Return an effect as a plain component of a budget, converted by `factor` to the input's unit."""
    component = effect.scaled(factor)
    if label and effect.aspect:
        component["shared"] = f"{label}: {effect.aspect}"
    elif label:
        component["shared"] = label
    if covered and effect.nature is Nature.SCATTER:
        component["covered"] = True
    if times > 1:
        component["times"] = times
    return component


def find(records: models.QuerySet[M], pk: int, field: str) -> M:
    """Return the record with this id, or refuse the field that names it."""
    if record := records.filter(pk=pk).first():
        return record
    raise Refusal(field, f"The register has no such {records.model._meta.verbose_name}. Choose one.")
