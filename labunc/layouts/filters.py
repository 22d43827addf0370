"""The filter for the list of remembered layouts."""

from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, FilterSet

from labunc.records.filters import NameFilter


class LayoutFilter(FilterSet):  # type: ignore[misc]
    """Narrows the layouts by name, and by whether they are in use or forgotten."""

    q = NameFilter("key", "contains", label=_("Search"))
    status = ChoiceFilter(
        label=_("Status"),
        choices=[("in-use", _("In use")), ("retired", _("Forgotten"))],
        empty_label=_("Any"),
        method=lambda layouts, _name, status: layouts.filter(retired=status == "retired"),
    )
