"""What the frame of every page needs."""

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
    label: str
    url: str
    is_current: bool


def site(request: HttpRequest) -> dict[str, Any]:
    account = getattr(request, "user", None)
    return {
        "laboratory": SimpleLazyObject(Laboratory.current),
        "version": __version__,
        "csrf_cookie": settings.CSRF_COOKIE_NAME,  # the example laboratory has one of its own
        "may": {right.value: may(account, right) for right in Right},
        "navigation": lambda: _navigation(account, request.path),
    }


def _navigation(account: object, path: str) -> dict[str, list[Tab]]:
    """The current link is the one whose address begins this page's, and is the longest to do so."""
    sections = {
        section: [(link.label, reverse(link.url_name)) for link in links if may(account, link.right)]
        for section, links in LINKS.items()
    }
    current = max((url for links in sections.values() for _, url in links if path.startswith(url)), key=len, default="")
    tabs = {
        name: [Tab(label, url, url == current) for label, url in links] for name, links in sections.items() if links
    }
    return {
        "sections": [Tab(name, pages[0].url, any(tab.is_current for tab in pages)) for name, pages in tabs.items()],
        "pages": next((pages for pages in tabs.values() if any(tab.is_current for tab in pages)), []),
    }
