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
    """Return whether a budget, a study or a result belongs to a method."""
    if method.pk is None:
        return False
    # The register lies beneath those apps, and cannot name their models.
    for relation in Method._meta.get_fields(include_hidden=True):
        if relation.one_to_many and relation.name != "analytes":
            records = relation.related_model._base_manager  # type: ignore[union-attr]
            if records.filter(**{relation.remote_field.name: method}).exists():  # type: ignore[union-attr]
                return True
    return False
