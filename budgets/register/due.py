"""Equipment that is overdue, or due within 30 days."""

from budgets.register.models import Equipment, GlasswareItem, Instrument, ReferenceMaterial
from budgets.register.models.equipment import last_day_of_soon


def falling_due() -> list[Equipment]:
    """The longest overdue first."""
    kinds = (Instrument.objects.all(), ReferenceMaterial.objects.all(), GlasswareItem.objects.select_related("type"))
    found: list[Equipment] = [
        item for kind in kinds for item in kind.filter(retired=False, due__lte=last_day_of_soon())
    ]
    return sorted(found, key=lambda item: (item.due, item.code_key))
