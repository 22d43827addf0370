from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _

from labunc.records.filters import NameFilter, RetirableFilter
from labunc.web.filters import SearchFilter

SEARCHED = ("code", "name")


class SpecificationFilter(RetirableFilter):
    q = SearchFilter(*SEARCHED)
    code = NameFilter("code_key", label=_("Code"), widget=HiddenInput)


class AliasFilter(RetirableFilter):
    q = SearchFilter("name", "analyte")
