"""A study in a budget: as a component of an input, or as the origin of its value."""

from math import isclose
from typing import Any, Literal

from pydantic import ConfigDict, Field

from budgets.references.base import Basis, Expansion, Place, RecordId, Reference
from budgets.studies.budget_figures import NESTED, Offer, Part, offer_of, value_of
from budgets.studies.models import Study
from labunc.calc.decimals import at_most
from labunc.calc.refusal import Refusal, quoted, within
from labunc.calc.rounding import plain
from labunc.calc.schema import MORE, Count, Label, Notice
from labunc.calc.units import UnitError, has_true_zero, parse_unit

SAME_RECOVERY = 0.01  # relative: an input this near the recovery is taken to correct for it
NO_AVERAGING = "This uncertainty does not fall with more determinations. Leave the number at 1."
NOT_RELATIVE = "This study gives no relative figure. Apply it in its unit."


class StudyUse(Reference):
    """The standard uncertainty that a saved validation study found."""

    model_config = ConfigDict(title="From a validation study")
    kind: Literal["study"]
    study: RecordId = Field(title="Study", json_schema_extra={"pick": "study"})
    n: Count = Field(1, title="n today", description="For precision: determinations averaged in this result.")
    name: Label = Field("", title="Name", json_schema_extra=MORE)
    scale: Literal["usual", "relative", "absolute"] = Field(
        "usual",
        title="Applied",
        description="Usually in percent of the input's value; in the study's unit where that value is zero.",
        json_schema_extra={
            **MORE,
            "labels": {"usual": "As suits the study", "relative": "In percent", "absolute": "In the study's unit"},
        },
    )
    part: Part = Field(
        "all",
        title="Part",
        description="Of a study of intermediate precision or of sampling.",
        json_schema_extra={
            **MORE,
            "labels": {
                "all": "All that it covers",
                "within": "Repeatability, or analysis, alone",
                "between": "Between groups, or sampling, alone",
            },
        },
    )

    def expand(self, place: Place) -> Expansion:
        with within("study"):
            study = _find(self.study)
        if self.part != "all" and study.calculation not in NESTED:
            raise Refusal("part", "Only a study of intermediate precision or of sampling has parts.")
        if study.calculation == "level-dependence":
            return self._by_level(study, place)
        with within("study"):
            offer, notices = self._offer(study, place)
        if self.n > 1 and not offer.averages:
            raise Refusal("n", NO_AVERAGING)
        component = _component(study, self.name or offer.name, self._figure(study, offer, place), offer.systematic)
        if self.n > 1:
            component["source"] += f"; mean of {self.n}"
        return Expansion([component], [Basis(study)], [*_warnings(study), *notices])

    def _by_level(self, study: Study, place: Place) -> Expansion:
        """As a constant and a proportional part, so that u follows the value that a LIMS sends later."""
        if self.n > 1:
            raise Refusal("n", NO_AVERAGING)
        if self.scale == "relative":
            raise Refusal("scale", NOT_RELATIVE)
        with within("study"):
            factor = _level_factor(study, None, place)
        found, name = study.answer, (self.name or "Uncertainty at this level")[:170]
        parts = {"constant": {"u": found.s0 * factor}, "proportional": {"u": 100 * found.s1, "percent": True}}
        # The parts of one effect add up, as the linear form needs.
        label = f"Study {study.pk} at {place.symbol[:100]} (budget {place.budget})"
        joined = {"shared": label} if study.kept.form == "linear" else {}
        components = [_component(study, f"{name}, {part} part", u | joined, shared=False) for part, u in parts.items()]
        notices = [*_warnings(study), *_extrapolation(study, (place.value or 0) / factor)]
        return Expansion(components, [Basis(study)], notices)

    def _offer(self, study: Study, place: Place) -> tuple[Offer, list[Notice]]:
        if not (offer := offer_of(study.calculation, study.kept, study.answer, self.n, self.part)):
            raise Refusal("", f"{quoted(study.title)} gives no uncertainty that a budget can take. Choose another.")
        if not has_true_zero(study.unit):
            offer = offer._replace(u_percent=None)
        return offer, _uncorrected(study, place) if study.calculation == "bias" else []

    def _figure(self, study: Study, offer: Offer, place: Place) -> dict[str, Any]:
        usually_relative = offer.u is None or bool(place.value and offer.u_percent and not offer.prefers_unit)
        if self.scale == "relative" or (self.scale == "usual" and usually_relative):
            if offer.u_percent is None:
                raise Refusal("scale", NOT_RELATIVE)
            if not place.value:
                raise Refusal("scale", "A percentage of a value of zero is zero. Put this on a factor of 1 instead.")
            return {"u": offer.u_percent, "percent": True, "dof": offer.relative_dof or offer.dof}
        if offer.u is None:
            raise Refusal("scale", "This study gives only a relative figure. Apply it in percent.")
        with within("study"):
            return {"u": offer.u * _factor(study, offer.unit, place), "dof": offer.dof}


def study_value(pk: int, place: Place) -> Expansion:
    """The value that a study found, with its uncertainty, in the input's unit or else the study's."""
    study = _find(pk)
    if not (found := value_of(study.calculation, study.kept, study.answer)):
        raise Refusal("", f"{quoted(study.title)} gives no value that an input can take. Choose another.")
    own_unit = study.unit if found.unit is None else found.unit
    place = place._replace(unit=place.unit or own_unit)
    factor = _level_factor(study, found.unit, place)
    component = _component(study, found.name, {"u": found.u * factor, "dof": found.dof}, shared=True)
    value = float(f"{found.value * factor:.15g}")
    return Expansion([component], [Basis(study)], _warnings(study), value, place.unit)


def _find(pk: int) -> Study:
    if study := Study.objects.select_related("method").filter(pk=pk).first():
        return study
    raise Refusal("", "There is no such study. Choose another.")


def _component(study: Study, name: str, figure: dict[str, Any], shared: bool) -> dict[str, Any]:
    source = f"Study {study.pk}, version {study.version}, of {study.method.code}: {study.title}"
    component = {"kind": "standard", "name": name, "source": source, "shared": f"Study {study.pk}" if shared else None}
    return {field: value for field, value in (component | figure).items() if value is not None}


def _warnings(study: Study) -> list[Notice]:
    return [Notice(code=one["code"], message=f"{study.title}: {one['message']}") for one in study.result["warnings"]]


def _is_celsius(unit: str) -> bool:
    try:
        return parse_unit(unit).is_celsius
    except UnitError:
        return False


def _factor(study: Study, unit: str | None, place: Place) -> float:
    if unit is None and not study.unit and place.unit:
        raise Refusal("", f"{quoted(study.title)} does not say what unit its data are in. Enter it in the study.")
    return place.factor_from(study.unit if unit is None else unit)


def _level_factor(study: Study, unit: str | None, place: Place) -> float:
    """For a value, which unlike an uncertainty cannot go between °C and K by a factor."""
    if _is_celsius(study.unit if unit is None else unit) != _is_celsius(place.unit):
        raise Refusal("", f"The study is in {study.unit or 'no unit'}. Give the input that unit.")
    return _factor(study, unit, place)


def _extrapolation(study: Study, level: float) -> list[Notice]:
    low, high = min(study.kept.levels), max(study.kept.levels)
    if at_most(low, abs(level)) and at_most(abs(level), high):
        return []
    span = f"{plain(low)} to {plain(high)} {study.unit}".strip()
    return [Notice(code="extrapolation", message=f"The value lies outside the levels studied, {span}.")]


def _uncorrected(study: Study, place: Place) -> list[Notice]:
    found, value = study.answer, (place.value or 0) / (100 if place.unit == "%" else 1)
    is_near = isclose(value, found.recovery, rel_tol=SAME_RECOVERY) and value != 1
    if not found.significant or found.negligible or is_near:
        return []
    message = (
        f"{study.title} found a significant bias, which its uncertainty does not cover. To correct for it, "
        "divide by an input that takes its value from the study."
    )
    return [Notice(code="uncorrected-bias", message=message)]
