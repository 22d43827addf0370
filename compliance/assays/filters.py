from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from compliance.calc.sequential_assay import OUTCOMES
from labunc.records.filters import RetirableFilter
from labunc.web.filters import SearchFilter

SEARCHED = ("sample", "analyte")


class AssayFilter(RetirableFilter):
    q = SearchFilter(*SEARCHED)
    outcome = ChoiceFilter(label=_("Outcome"), choices=list(OUTCOMES.items()), empty_label=_("Any"))
