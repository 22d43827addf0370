"""Equipment that is overdue, or due within 30 days."""

from budgets.register.models import Equipment, GlasswareItem, Instrument, ReferenceMaterial
from budgets.register.models.equipment import last_day_of_soon


def falling_due() -> list[Equipment]:
    """Return the equipment in use that is overdue or due soon, the longest overdue first."""
    kinds = (Instrument.objects.all(), ReferenceMaterial.objects.all(), GlasswareItem.objects.select_related("type"))
    equipment: list[Equipment] = []
    for records in kinds:
        equipment += records.filter(retired=False, due__lte=last_day_of_soon())
    return sorted(equipment, key=lambda item: (item.due, item.code_key))
