"""Middleware that keeps a redirect from standing in for the answer to a post, or to a program.

Clients follow a redirected POST with a GET, and report its 200. A LIMS would take the list of results for the answer
to its post, and another sample's verdict for its own.
"""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware
from django.utils.encoding import escape_uri_path

from labunc.web.errors import error_response

View = Callable[[HttpRequest], HttpResponse]

_READING = ("GET", "HEAD")


def may_redirect(request: HttpRequest) -> bool:
    """Return whether this is a person opening a page. Any other request gets its answer or a refusal."""
    return request.method in _READING and not _is_from_program(request)


def _is_from_program(request: HttpRequest) -> bool:
    if request.headers.get("Authorization", "").lower().startswith("bearer "):
        return True
    return request.path.startswith("/api/") and not request.path.startswith("/api/docs")


def require_https(respond: View) -> View:
    """Refuse a request over plain HTTP that must not be redirected. It stands before Django's SecurityMiddleware."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if not settings.HTTPS or request.is_secure() or may_redirect(request):
            return respond(request)
        if request.path == "/healthz/":  # a container asks itself, past the proxy
            return respond(request)
        address = settings.PUBLIC_URL + escape_uri_path(request.path)
        detail = (
            f"This request came over plain HTTP, so nothing was read or saved. Send it to {address} instead. "
            "If you did, the proxy must set the header X-Forwarded-Proto."
        )
        return error_response(request, 400, "HTTPS is needed", detail)

    return middleware


class SlashMiddleware(CommonMiddleware):
    """Deal with an address that lacks its last slash: redirect a person, answer a program's GET, and refuse a post."""

    def process_request(self, request: HttpRequest) -> HttpResponsePermanentRedirect | None:
        is_program_reading = request.method in _READING and _is_from_program(request)
        if is_program_reading and super().should_redirect_with_slash(request):
            request.path += "/"
            request.path_info += "/"
        return super().process_request(request)

    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        return may_redirect(request) and super().should_redirect_with_slash(request)
