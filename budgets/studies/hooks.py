from collections.abc import Callable, Iterator
from typing import Any

from django.db.models import Q
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from budgets.register.models import Method
from budgets.studies.filters import SEARCHED
from budgets.studies.models import Study
from budgets.studies.pages import PAGES
from labunc.accounts.models import Account
from labunc.web.filters import matching
from labunc.web.hooks import PANELS, SEARCHES, SHOWN, Item, Listing, add_link
from labunc.web.schema_forms import PICKERS
from labunc.web.templatetags.figures import worded

ON_A_METHOD = 20


def _picker(figure: str) -> Callable[[Any], list[tuple[str, int, str]]]:
    """The studies that can serve, by method, each with its figure; and the one already chosen."""

    def label(study: Study) -> str:
        details = ", ".join(filter(None, (study.analyte, worded(getattr(study, figure)))))
        text = f"{study.title} ({details})" if details else study.title
        return _("%s (retired)") % text if study.retired else text

    def choices(chosen: Any) -> list[tuple[str, int, str]]:
        is_chosen = Q(pk=chosen if type(chosen) is int and 0 < chosen < 2**63 else None)
        studies = Study.objects.for_lists().filter(Q(retired=False) & ~Q(**{figure: ""}) | is_chosen)
        return [(str(one.method), one.pk, label(one)) for one in studies.order_by("method__code_key", "title", "pk")]

    return choices


def _search(_account: Account, text: str) -> Iterator[Listing]:
    found = matching(Study.objects.for_lists().filter(retired=False), text, *SEARCHED)[:SHOWN]
    items = [Item(one.title, one.get_absolute_url(), f"{one.method.code} · {worded(one.conclusion)}") for one in found]
    yield Listing.found(_("Studies"), items, "studies:list", text)
    words = text.casefold().split()
    pages = [page for page in PAGES.values() if all(word in f"{page.title} {page.when}".casefold() for word in words)]
    links = [Item(page.title, reverse("studies:calculate", args=[page.name]), str(page.when)) for page in pages]
    yield Listing(_("Kinds of study"), links[:SHOWN])


def _of_method(request: HttpRequest, method: Method) -> str:
    studies = list(Study.objects.for_lists().filter(method=method, retired=False)[: ON_A_METHOD + 1])
    context = {"method": method, "studies": studies[:ON_A_METHOD], "has_more": len(studies) > ON_A_METHOD}
    return render_to_string("studies/of_method.html", context, request)


add_link("Studies", gettext_noop("New study"), "studies:hub")
add_link("Studies", gettext_noop("Saved studies"), "studies:list")
SEARCHES.append(_search)
PANELS["register.method"].append(_of_method)
PICKERS["study"] = _picker("gives_component")
PICKERS["study-value"] = _picker("gives_value")
