"""The context processor that gives every page its frame: the laboratory, the user's rights and the navigation."""

from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from labunc import __version__
from labunc.accounts.roles import Right, may
from labunc.laboratory.models import Laboratory
from labunc.web.hooks import LINKS


class Tab(NamedTuple):
    """One link in the navigation."""

    label: str
    url: str
    is_current: bool


def site(request: HttpRequest) -> dict[str, Any]:
    """Return the context that every template gets. The laboratory and the navigation cost nothing until used."""
    account = getattr(request, "user", None)
    return {
        "laboratory": SimpleLazyObject(Laboratory.current),
        "version": __version__,
        "csrf_cookie": settings.CSRF_COOKIE_NAME,  # the example laboratory has one of its own
        "may": {right.value: may(account, right) for right in Right},
        "navigation": lambda: _navigation(account, request.path),
    }


def _navigation(account: object, path: str) -> dict[str, list[Tab]]:
    """Return the two rows of the navigation: the sections, and the pages of the current section."""
    allowed = _allowed_links(account)
    current_url = _current_url(allowed, path)
    sections = []
    current_pages: list[Tab] = []
    for section, links in allowed.items():
        pages = [Tab(label, url, url == current_url) for label, url in links]
        is_current = any(page.is_current for page in pages)
        sections.append(Tab(section, pages[0].url, is_current))
        if is_current and not current_pages:
            current_pages = pages
    return {"sections": sections, "pages": current_pages}


def _allowed_links(account: object) -> dict[str, list[tuple[str, str]]]:
    """Return the label and address of each link that the account may open, for the sections that have any."""
    allowed = {}
    for section, links in LINKS.items():
        own_links = [(link.label, reverse(link.url_name)) for link in links if may(account, link.right)]
        if own_links:
            allowed[section] = own_links
    return allowed


def _current_url(sections: dict[str, list[tuple[str, str]]], path: str) -> str:
    """Return the longest of the links' addresses with which this page's begins."""
    longest = ""
    for links in sections.values():
        for _label, url in links:
            if path.startswith(url) and len(url) > len(longest):
                longest = url
    return longest
