"""The records that a budget's editor offers. One that is retired is listed only where it is already chosen."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from budgets.register.models import Equipment, GlasswareItem, GlasswareType, Instrument, ReferenceMaterial
from labunc.records.models import Retirable

T = TypeVar("T", bound=Retirable)
Choice = tuple[str, int, str]


def _offered(records: QuerySet[T], chosen: Any) -> QuerySet[T]:
    chosen_id = None
    if type(chosen) is int:  # a draft may hold anything here
        chosen_id = chosen
    return records.filter(Q(retired=False) | Q(pk=chosen_id))


def _label(record: Retirable) -> str:
    if record.retired:
        return _("%s (retired)") % record
    if isinstance(record, Equipment) and record.is_overdue:
        return _("%s (overdue)") % record
    return str(record)


def _picker(records: QuerySet[T], group: Callable[[T], str] = lambda record: "") -> Callable[[Any], list[Choice]]:
    def choices(chosen: Any) -> list[Choice]:
        return [(group(record), record.pk, _label(record)) for record in _offered(records, chosen)]

    return choices


REGISTER_PICKERS = {
    "balance": _picker(Instrument.objects.filter(kind=Instrument.Kind.BALANCE)),
    "instrument": _picker(Instrument.objects.filter(kind=Instrument.Kind.OTHER)),
    "material": _picker(ReferenceMaterial.objects.all()),
    "glassware": _picker(GlasswareType.objects.all(), GlasswareType.get_kind_display),
    "glassware-item": _picker(GlasswareItem.objects.select_related("type")),
}
