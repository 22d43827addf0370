"""Fields that give other records their meaning, and so cannot change once those exist."""

from budgets.register.models import Method
from labunc.calc.refusal import Fault, Refusal
from labunc.records.models import Record
from labunc.records.services import locked


def keep(record: Record, fields: tuple[str, ...], why: str) -> None:
    """Refuse a change to any of the fields. Call it in the transaction that saves."""
    if record.pk is None:
        return
    stored = locked(record)
    if changed := [name for name in fields if getattr(stored, name) != getattr(record, name)]:
        raise Refusal.of(Fault(name, f"This cannot be changed: {why}") for name in changed)


def is_relied_on(method: Method) -> bool:
    """Whether a budget, a study or a result hangs on it. The register does not know those apps by name."""
    relations = (field for field in Method._meta.get_fields(include_hidden=True) if field.one_to_many)
    return method.pk is not None and any(
        relation.related_model._base_manager.filter(**{relation.remote_field.name: method}).exists()  # type: ignore[union-attr]
        for relation in relations
        if relation.name != "analytes"
    )
