"""A whole budget that is a saved study: a top-down estimate, or a dependence on the level."""

from pydantic import Field

from budgets.choices import Kind
from budgets.references.base import RecordId
from budgets.stored import Document
from budgets.studies.models import Study
from labunc.calc.refusal import Refusal
from labunc.calc.schema import HIDDEN, Given

KIND_OF_STUDY = {"top-down": Kind.TOP_DOWN, "level-dependence": Kind.LEVEL_DEPENDENT}


class FromStudy(Given):
    """In place of the figures of a top-down or level-dependent budget."""

    study: RecordId = Field(title="Study", json_schema_extra=HIDDEN)

    def find(self, kind: str) -> Study:
        """Return the study, or refuse where it cannot be a budget of this kind."""
        study = Study.objects.filter(pk=self.study).first()
        if study is None or KIND_OF_STUDY.get(study.calculation) != kind:
            raise Refusal("study", f"There is no study of this kind with the id {self.study}.")
        return study


def figures_of(study: Study) -> Document:
    """Return the document of the budget that a study amounts to."""
    if study.calculation == "top-down":
        return dict(study.kept.model_dump(mode="json", exclude_unset=True))
    figures = {"s0": study.result["s0"], "s1": study.result["s1"], "form": study.kept.form}
    return figures | {"unit": study.unit, "source": study.title}
