"""The views and routes of calculations that store nothing."""

from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import URLPattern, path, reverse

from labunc.accounts.roles import Right, require
from labunc.declarations import CalculationPage
from labunc.web.calculation_pages.attempt import Attempt


def calculation_page(request: HttpRequest, page: CalculationPage) -> HttpResponse:
    """Show a calculation's form, and the answer to what it holds."""
    require(request.user, Right.READ)
    return Attempt(request, page).response()


def page_routes(prefix: str, pages: Iterable[CalculationPage]) -> list[URLPattern]:
    """Return a route under `prefix` for each page, named as its calculation is."""
    routes = []
    for page in pages:
        slug = page.slug or page.name
        routes.append(path(f"{prefix}/{slug}/", page.view, name=page.name))
    return routes


def index_page(request: HttpRequest, title: str, namespace: str, pages: Iterable[CalculationPage]) -> HttpResponse:
    """List a section's calculations, each with a link to its page."""
    calculators = [(page, reverse(f"{namespace}:{page.name}")) for page in pages]
    return render(request, "web/calculation_pages/index.html", {"title": title, "calculators": calculators})
