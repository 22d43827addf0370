"""Middleware that keeps a redirect from standing in for the answer to a post.

Clients follow a redirected POST with a GET, and report its 200. A LIMS would take the list of results for the answer
to its post, and another sample's verdict for its own.
"""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.common import CommonMiddleware
from django.utils.encoding import escape_uri_path

from labunc.web.errors import error_response

View = Callable[[HttpRequest], HttpResponse]

_READING = ("GET", "HEAD")


def may_redirect(request: HttpRequest) -> bool:
    """Return whether another page may answer this request: it is a person opening a page, and not a program."""
    has_token = request.headers.get("Authorization", "").lower().startswith("bearer ")
    return request.method in _READING and not has_token


def require_https(get_response: View) -> View:
    """Refuse a change over plain HTTP. Django's SecurityMiddleware, which comes next, redirects what only reads."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not settings.HTTPS or request.is_secure() or request.method in _READING:
            return get_response(request)
        address = settings.PUBLIC_URL + escape_uri_path(request.path)
        detail = (
            f"This request came over plain HTTP, so nothing was saved. Send it to {address} instead. "
            "If you did, the proxy must set the header X-Forwarded-Proto."
        )
        return error_response(request, 400, "HTTPS is needed", detail)

    return middleware


class SlashMiddleware(CommonMiddleware):
    """Add the last slash to the address of a request that only reads. Any other gets a 404 that says so."""

    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        return request.method in _READING and super().should_redirect_with_slash(request)
