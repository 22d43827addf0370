"""What studies add to other pages: links, search results, a method's panel, and the editor's pickers."""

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
    """Return a picker of the studies whose field `figure` is not empty, by method; and of the one already chosen."""

    def label(study: Study) -> str:
        details = [detail for detail in (study.analyte, worded(getattr(study, figure))) if detail]
        text = study.title
        if details:
            text += f" ({', '.join(details)})"
        if study.retired:
            return _("%s (retired)") % text
        return text

    def choices(chosen: Any) -> list[tuple[str, int, str]]:
        listed = Q(retired=False) & ~Q(**{figure: ""})
        if type(chosen) is int and 0 < chosen < 2**63:  # a draft may hold anything
            listed |= Q(pk=chosen)
        studies = Study.objects.for_lists().filter(listed).order_by("method__code_key", "title", "pk")
        return [(str(study.method), study.pk, label(study)) for study in studies]

    return choices


def _search(_account: Account, text: str) -> Iterator[Listing]:
    in_use = Study.objects.for_lists().filter(retired=False)
    items = []
    for study in matching(in_use, text, *SEARCHED)[:SHOWN]:
        detail = f"{study.method.code} · {worded(study.conclusion)}"
        items.append(Item(study.title, study.get_absolute_url(), detail))
    yield Listing.found(_("Studies"), items, "studies:list", text)

    words = text.casefold().split()
    links = []
    for page in PAGES.values():
        description = f"{page.title} {page.when}".casefold()
        if all(word in description for word in words):
            links.append(Item(page.title, reverse("studies:calculate", args=[page.name]), str(page.when)))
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
