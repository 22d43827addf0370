"""Keeping track of which budgets take figures from which records."""

from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, QuerySet

from budgets.models import Budget, Reliance
from budgets.references.base import Basis


def note(budget: Budget, bases: list[Basis] | None) -> None:
    """Store a budget's dependencies. Call it in the transaction that saves the budget.

    `bases` is None for a draft that is too incomplete to tell, which keeps the dependencies that it had.
    """
    if bases is None:
        return
    wanted = set()
    for basis in bases:
        record = basis.record
        wanted.add((_type_of(record).pk, record.pk, record.version, basis.due))
    stored = set(budget.reliances.values_list("record_type_id", "record_id", "version", "due"))
    if wanted == stored:
        return
    budget.reliances.all().delete()
    Reliance.objects.bulk_create(
        Reliance(budget=budget, record_type_id=type_id, record_id=record_id, version=version, due=due)
        for type_id, record_id, version, due in wanted
    )


def users_of(record: Model) -> QuerySet[Budget]:
    """Return every revision that depends on this record or, for a budget, on any revision of it."""
    dependencies = Reliance.objects.filter(record_type=_type_of(record))
    if isinstance(record, Budget):
        revision_ids = record.revisions().values_list("pk", flat=True)
        dependencies = dependencies.filter(record_id__in=revision_ids)
    else:
        dependencies = dependencies.filter(record_id=record.pk)
    return Budget.objects.filter(pk__in=dependencies.values("budget"))


def _type_of(record: Model) -> ContentType:
    return ContentType.objects.get_for_model(record)
