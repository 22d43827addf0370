"""The page from which a section's calculations are reached."""

from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from labunc.web.calculation_pages.page import CalculationPage


def index_page(request: HttpRequest, title: str, namespace: str, pages: Iterable[CalculationPage]) -> HttpResponse:
    """Each page's route has the name of its calculation."""
    calculators = [(page, reverse(f"{namespace}:{page.name}")) for page in pages]
    return render(request, "web/calculation_pages/index.html", {"title": title, "calculators": calculators})
