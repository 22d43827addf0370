"""Every change to a study."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from budgets.calc.studies.pool import PoolInput
from budgets.studies.budget_figures import offer_of, value_of
from budgets.studies.exclusions import Exclusions, pinned
from budgets.studies.models import Study, study_calculations
from labunc import __version__
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.calc.refusal import Refusal, within
from labunc.calc.rounding import beside, significant
from labunc.calc.schema import Notice
from labunc.calc.validation import validate
from labunc.records.services import locked, save_record


def calculate(study: Study) -> None:
    """Fill in the result, and all that follows from it. Nothing is saved."""
    if study.calculation not in dict(study_calculations()):
        raise Refusal("calculation", _("Choose one of the validation studies."))
    with within("input"):
        study.definition.read(study.input)
    listed = validate(Exclusions, {"exclusions": study.exclusions}).exclusions
    study.exclusions = pinned(study.calculation, study.input, listed)
    with within("input"):
        given = study.kept
        answer = study.definition.run(given)
    if listed:
        counted = "1 value is" if len(listed) == 1 else f"{len(listed)} values are"
        message = f"{counted} excluded. The figures count rows and groups without what is excluded."
        answer.warnings.append(Notice(code="excluded-values", message=message))
    if isinstance(given, PoolInput) and given.is_ambiguous:
        message = "No budget can use this study yet. Edit it, and say whether its standard deviations are RSDs."
        answer.warnings.append(Notice(code="scale-not-stated", message=message))
    study.result, study.conclusion = answer.model_dump(mode="json"), answer.conclusion
    study.software_version = __version__
    study.gives_component, study.gives_value = _component(study, given, answer), _value(study, given, answer)


def _component(study: Study, given: object, answer: object) -> str:
    if study.calculation == "level-dependence":
        return "u at the input's level"
    if not (offer := offer_of(study.calculation, given, answer)):
        return ""
    if offer.u is not None and (offer.prefers_unit or offer.u_percent is None):
        return f"u = {significant(offer.u, 2)} {study.unit if offer.unit is None else offer.unit}".strip()
    return f"u = {significant(offer.u_percent or 0, 2)} %"


def _value(study: Study, given: object, answer: object) -> str:
    if not (found := value_of(study.calculation, given, answer)):
        return ""
    figure = f"{beside(found.value, found.u)} {study.unit if found.unit is None else found.unit}".strip()
    return f"{figure}, u = {significant(found.u, 2)}"


def save_study(actor: Account, study: Study, reason: str = "") -> Study:
    """Budgets rely on a study's figures, so a change needs a reason, and its kind stays."""
    require(actor, Right.DRAFT)
    if study.pk and not reason.strip():
        raise Refusal("reason", _("Say why the study is changed."))
    calculate(study)
    with transaction.atomic():
        before = locked(study) if study.pk else None
        if before and before.calculation != study.calculation:
            raise Refusal("calculation", _("A study cannot become one of another kind. Save a new one."))
        if study.method_id and study.method.retired and study.method_id != (before and before.method_id):
            raise Refusal("method", _("This method is retired."))
        return save_record(actor, study, reason=reason)


def exclude(actor: Account, study: Study, paths: Collection[str], reason: str) -> Study:
    study.exclusions = [*study.exclusions, *({"path": path, "reason": reason} for path in paths)]
    return save_study(actor, study, reason)


def include_again(actor: Account, study: Study, paths: Collection[str], reason: str) -> Study:
    study.exclusions = [exclusion for exclusion in study.exclusions if exclusion["path"] not in paths]
    return save_study(actor, study, reason)
