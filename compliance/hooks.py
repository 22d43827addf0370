from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from budgets.models import Budget
from budgets.register.models import Method
from compliance.assays import filters as assay_filters
from compliance.models import Assay, Attention, Result, Specification, sample_url
from compliance.results.filters import URGENT_FIRST, ResultFilter, beginning_with
from compliance.results.queue import open_items
from compliance.results.services import related
from compliance.specifications import filters as specification_filters
from compliance.verdicts import words_of
from compliance.written import key_of
from labunc.accounts.models import Account
from labunc.accounts.roles import Right, may
from labunc.web.filters import matching
from labunc.web.hooks import PANELS, SEARCHES, SHOWN, TO_DO, Item, Listing, add_link
from labunc.web.templatetags.figures import worded

MOST_COUNTED = 1000


def _url(name: str, **query: Any) -> str:
    return reverse(f"compliance:{name}", query=query)


def _item(result: Result) -> Item:
    return Item.of(result, f"{words_of(result.verdict)}: {worded(result.reported)}")


def _assay_item(assay: Assay) -> Item:
    return Item.of(assay, worded(assay.result["conclusion"]))


def _queued_item(result: Result) -> Item:
    return Item.of(result, f"{result.get_concern_display()}: {worded(result.reported)}")


def _to_do(account: Account) -> Iterator[Listing]:
    if may(account, Right.READ_RESULTS):
        waiting = open_items()[:SHOWN]
        yield Listing(_("Results in QA's queue"), list(map(_queued_item, waiting)), _url("queue"), urgent=True)
    if may(account, Right.DRAFT):
        repeats = Result.objects.filter(attention=Attention.REPEAT).order_by("-pk")[:SHOWN]
        yield Listing(_("Analyses to repeat"), list(map(_item, repeats)), _url("results", verdict="repeat"))
        assays = Assay.objects.filter(outcome="continue", retired=False)[:SHOWN]
        yield Listing(_("Assays under way"), list(map(_assay_item, assays)), _url("assays", outcome="continue"))


def _search(account: Account, text: str) -> Iterator[Listing]:
    samples = [Item(sample, sample_url(sample)) for sample in _samples(key_of(text))]
    yield Listing.found(_("Samples"), samples, "compliance:samples", text)
    referenced = Result.objects.filter(beginning_with("reference", text)).exclude(attention=Attention.SUPERSEDED)
    yield Listing.found(_("Results"), map(_item, referenced[:SHOWN]), "compliance:results", text)
    found = matching(Specification.objects.filter(retired=False), text, *specification_filters.SEARCHED)[:SHOWN]
    yield Listing.found(_("Specifications"), map(Item.of, found), "compliance:specifications", text)
    assays = matching(Assay.objects.filter(retired=False), text, *assay_filters.SEARCHED)[:SHOWN]
    yield Listing.found(_("Sequential assays"), map(_assay_item, assays), "compliance:assays", text)


def _samples(prefix: str) -> list[str]:
    """From a bounded number of rows, since a prefix may match them all."""
    found = Result.objects.filter(beginning_with("sample_key", prefix)).exclude(attention=Attention.SUPERSEDED)
    return sorted(set(found.values_list("sample", flat=True)[:MOST_COUNTED]))[:SHOWN]


def _panel(title: str, filters: dict[str, object]) -> str:
    found = ResultFilter(filters, related()).qs
    context = {
        "title": title,
        "results": found.order_by(*URGENT_FIRST)[:SHOWN],
        "count": found[: MOST_COUNTED + 1].count(),
        "most": MOST_COUNTED,
        "url": _url("results", **filters),
    }
    return render_to_string("compliance/parts/panel.html", context)


def _budget_panel(request: HttpRequest, budget: Budget) -> str:
    if not (budget.method_id and budget.was_approved):
        return ""
    return _panel(_("Results issued under this revision"), {"budget": budget.pk, "history": "true"})


def _method_panel(request: HttpRequest, method: Method) -> str:
    return _panel(_("Results by this method"), {"method": method.code})


add_link("Compliance", gettext_noop("Results"), "compliance:results", Right.READ_RESULTS)
add_link("Compliance", gettext_noop("Samples"), "compliance:samples", Right.READ_RESULTS)
add_link("Compliance", gettext_noop("QA's queue"), "compliance:queue", Right.READ_RESULTS)
add_link("Compliance", gettext_noop("Specifications"), "compliance:specifications")
add_link("Compliance", gettext_noop("Aliases"), "compliance:aliases")
add_link("Compliance", gettext_noop("Decision rules"), "compliance:rules")
add_link("Compliance", gettext_noop("Sequential assays"), "compliance:assays")
add_link("Compliance", gettext_noop("Calculations"), "compliance:calculators")
TO_DO.append(_to_do)
SEARCHES.append(_search)
PANELS["budgets.budget"].append(_budget_panel)
PANELS["register.method"].append(_method_panel)
