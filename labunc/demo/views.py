"""Signing in to the example laboratory, whose accounts have no passwords."""

from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from labunc.accounts.models import Account
from labunc.accounts.roles import Role
from labunc.audit import trail


def entrance() -> str:
    """Return the path that signs a visitor in.

    Its secret keeps out other users of this computer, and other sites open in the browser.
    """
    secret = salted_hmac("demo", "", algorithm="sha256").hexdigest()[:32]
    return reverse("demo-enter", args=[secret])


def banner(request: HttpRequest) -> dict[str, Any]:
    """Give every template the roles that the demo's banner offers. This is a context processor."""
    return {"demo_roles": Role.choices}


@login_not_required
def enter(request: HttpRequest, code: str) -> HttpResponse:
    """Sign in as QA, if the link has the right secret."""
    if not constant_time_compare(request.path, entrance()):
        raise Http404
    _sign_in(request, Role.QA)
    return redirect("home")


@require_POST
def change_role(request: HttpRequest) -> HttpResponse:
    """Sign in as the account of another role, and go back to the same page."""
    role = request.POST.get("role", "")
    _sign_in(request, role)
    page = request.POST.get("next", "")
    is_local = page.startswith("/") and url_has_allowed_host_and_scheme(page, None)
    if is_local and role != Role.LIMS:  # a LIMS may open few pages
        return redirect(page)
    return redirect("home")


def _sign_in(request: HttpRequest, role: str) -> None:
    if role not in Role.values:
        raise Http404
    account = Account.objects.filter(username=role, is_active=True).first()
    if account is None:
        raise Http404
    login(request, account, backend="django.contrib.auth.backends.ModelBackend")
    trail.record(account, "signed in", account)
