"""Middleware that requires a sign-in for every page."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse

from labunc.http.redirects import may_redirect
from labunc.web.errors import error_response


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Requires a sign-in for every view that is not marked `login_not_required`."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        """Redirect a person to the sign-in page, and answer any other request with 401."""
        if request.headers.get("HX-Request"):  # the page stays as it is, with all that was typed
            return HttpResponse(status=401)
        if not may_redirect(request):
            detail = (
                "You are not signed in, so nothing was saved. Sign in in another tab, then go back and try again. "
                "A program sends its token to an address under /api/v1/."
            )
            return error_response(request, 401, "Not signed in", detail)
        return super().handle_no_permission(request, view_func)
