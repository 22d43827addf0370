from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from budgets.calc.studies.common import StudyAnswer
from budgets.register.models import Method
from budgets.register.models.base import validate_unit
from budgets.studies.exclusions import entries, without
from labunc.calc.registry import Calculation
from labunc.calculations import CALCULATIONS
from labunc.records.models import Retirable
from labunc.records.names import name_key
from labunc.web.schema_forms import in_words


def study_calculations() -> list[tuple[str, str]]:
    return [(name, one.title) for name, one in CALCULATIONS.items() if issubclass(one.answer, StudyAnswer)]


class StudyQuerySet(models.QuerySet["Study"]):
    def for_lists(self) -> "StudyQuerySet":
        return self.select_related("method").defer("input", "result", "exclusions")


class Study(Retirable):
    """A validation study: one calculation on the laboratory's data, kept under a method."""

    title = models.CharField(_("title"), max_length=200)
    method = models.ForeignKey(Method, models.PROTECT, related_name="studies", verbose_name=_("method"))
    analyte = models.CharField(_("analyte"), max_length=200, blank=True, help_text=_("Empty for all its analytes."))
    unit = models.CharField(
        _("unit of the data"),
        max_length=50,
        blank=True,
        validators=[validate_unit],
        help_text=_("Such as mg/kg or %. For a calibration line, that of the amounts."),
    )
    calculation = models.CharField(_("calculation"), max_length=40, choices=study_calculations)
    # Every value that was entered, the excluded ones too.
    input = models.JSONField(_("data"))
    exclusions = models.JSONField(_("excluded values"), default=list, blank=True)
    result = models.JSONField(editable=False)
    format_version = models.PositiveSmallIntegerField(default=1, editable=False)
    software_version = models.CharField(max_length=30, editable=False)
    # From the result, so that lists need not load it. The last two are empty where a budget can take none.
    conclusion = models.TextField(editable=False)
    gives_component = models.TextField(blank=True, editable=False)
    gives_value = models.TextField(blank=True, editable=False)

    UNAUDITED = (*Retirable.UNAUDITED, "result", "format_version", "software_version", "gives_component", "gives_value")

    objects = StudyQuerySet.as_manager()

    class Meta:
        verbose_name = _("study")
        verbose_name_plural = _("studies")
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("studies:detail", args=[self.pk])

    @property
    def definition(self) -> Calculation[Any, Any]:
        return CALCULATIONS[self.calculation]

    @property
    def reasons(self) -> dict[str, str]:
        """For each excluded value, by its path."""
        return {exclusion["path"]: exclusion["reason"] for exclusion in self.exclusions}

    @property
    def kept(self) -> Any:
        """The input that was calculated."""
        return self.definition.read(without(self.calculation, self.input, set(self.reasons)))

    @property
    def answer(self) -> Any:
        return self.definition.answer.model_validate(self.result)

    def in_words(self, state: dict[str, Any]) -> dict[str, Any]:
        labels = {field.name: str(field.verbose_name) for field in self._meta.concrete_fields}
        data_label, excluded_label = labels["input"], labels["exclusions"]
        data = state.get(data_label) or {}
        excluded = {exclusion["path"]: exclusion for exclusion in state.get(excluded_label, ())}
        worded = {
            f"{entry.series}, no. {entry.number} ({entry.value})": excluded[entry.path]["reason"]
            for entry in (entries(self.calculation, data) if excluded else ())
            if entry.path in excluded
        }
        return state | {data_label: in_words(self.definition.given, data), excluded_label: worded}

    def clean(self) -> None:
        if not (self.method_id and self.analyte):
            return
        listed = self.method.analytes
        if listed.exists() and not listed.filter(key=name_key(self.analyte)).exists():
            raise ValidationError({"analyte": _("The method has no such analyte. Add it on the method's page first.")})
