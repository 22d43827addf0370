"""The pages that draw on every app: the to-do list, and search."""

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
from labunc.web.hooks import SEARCHES, TO_DO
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
    listings = [listing for source in TO_DO for listing in source(request.user) if listing.items]
    context = {
        "listings": sorted(listings, key=lambda listing: not listing.urgent),
        "chain": _chain() if may(request.user, Right.READ) else [],
    }
    return render(request, "home.html", context)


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
    return Stage(label, reverse(page) + query, f"{MOST_COUNTED}+" if count > MOST_COUNTED else str(count))


@needs(Right.READ)
def search(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", " ").strip()[:200]
    listings = [listing for source in SEARCHES if text for listing in source(request.user, text) if listing.items]
    return render(request, "search.html", {"listings": listings, "text": text})
