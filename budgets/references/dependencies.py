"""Keeping track of which budgets take figures from which records."""

from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, QuerySet

from budgets.models import Budget, Reliance
from budgets.references.base import Basis


def note(budget: Budget, bases: list[Basis] | None) -> None:
    """Call in the transaction that saves the budget. A draft too incomplete to tell keeps what it had."""
    if bases is None:
        return
    wanted = {(_type_of(basis.record).pk, basis.record.pk, basis.record.version, basis.due) for basis in bases}
    fields = ("record_type_id", "record_id", "version", "due")
    if wanted != set(budget.reliances.values_list(*fields)):
        budget.reliances.all().delete()
        Reliance.objects.bulk_create(Reliance(budget=budget, **dict(zip(fields, row, strict=True))) for row in wanted)


def users_of(record: Model) -> QuerySet[Budget]:
    """Every revision that relies on this record or, for a budget, on any revision of it."""
    ids = record.revisions().values_list("pk", flat=True) if isinstance(record, Budget) else [record.pk]
    found = Reliance.objects.filter(record_type=_type_of(record), record_id__in=ids)
    return Budget.objects.filter(pk__in=found.values("budget"))


def _type_of(record: Model) -> ContentType:
    return ContentType.objects.get_for_model(record)
