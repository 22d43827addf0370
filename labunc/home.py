"""The pages that draw on every app: the to-do list, and search."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from budgets.models import Budget
from budgets.register.models import Instrument, Method
from budgets.studies.models import Study
from compliance.models import Attention, Result, Specification
from labunc.accounts.roles import Right, may
from labunc.review.models import CURRENT, Status
from labunc.web.hooks import SEARCHES, TO_DO, Listing
from labunc.web.pages import Request, needs
from proficiency.models import Round
from proficiency.outside.models import OutsideResult

MOST_COUNTED = 999  # there may be millions of results


class Stage(NamedTuple):
    """One link of the chain from equipment to proficiency, and how much the laboratory has there."""

    label: str
    url: str
    size: str


@needs(Right.CALCULATE)
def home(request: Request) -> HttpResponse:
    """Show the user's to-do lists, urgent ones first, and how many records of each kind the laboratory has."""
    listings: list[Listing] = []
    for to_do in TO_DO:
        listings.extend(_not_empty(to_do(request.user)))
    listings.sort(key=lambda listing: not listing.urgent)
    chain = _chain() if may(request.user, Right.READ) else []
    return render(request, "home.html", {"listings": listings, "chain": chain})


def _not_empty(listings: Iterable[Listing]) -> list[Listing]:
    return [listing for listing in listings if listing.items]


def _chain() -> list[Stage]:
    return [
        _stage(_("Methods"), "register:methods", Method.objects.filter(retired=False)),
        _stage(_("Instruments"), "register:instruments", Instrument.objects.filter(retired=False)),
        _stage(_("Studies"), "studies:list", Study.objects.filter(retired=False)),
        _stage(
            _("Budgets in force"), "budgets:list", Budget.objects.filter(status=Status.APPROVED), "?status=approved"
        ),
        _stage(_("Specifications"), "compliance:specifications", Specification.objects.filter(retired=False)),
        _stage(_("Results"), "compliance:results", Result.objects.exclude(attention=Attention.SUPERSEDED)),
        _stage(_("Rounds"), "proficiency:rounds", Round.objects.filter(status__in=CURRENT)),
        _stage(_("Outside results"), "outside:overview", OutsideResult.objects.filter(retired=False)),
    ]


def _stage(label: str, page: str, records: QuerySet[Any], query: str = "") -> Stage:
    count = records.order_by()[: MOST_COUNTED + 1].count()
    size = f"{MOST_COUNTED}+" if count > MOST_COUNTED else str(count)
    return Stage(label, reverse(page) + query, size)


@needs(Right.READ)
def search(request: Request) -> HttpResponse:
    """Show what each app finds for the text in the search box."""
    text = request.GET.get("q", "").replace("\0", " ").strip()[:200]
    listings: list[Listing] = []
    if text:
        for search_app in SEARCHES:
            listings.extend(_not_empty(search_app(request.user, text)))
    return render(request, "search.html", {"listings": listings, "text": text})
