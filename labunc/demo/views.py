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
    """Its secret keeps out other users of this computer, and other sites open in the browser."""
    return reverse("demo-enter", args=[salted_hmac("demo", "", algorithm="sha256").hexdigest()[:32]])


def banner(request: HttpRequest) -> dict[str, Any]:
    return {"demo_roles": Role.choices}


@login_not_required
def enter(request: HttpRequest, code: str) -> HttpResponse:
    if not constant_time_compare(request.path, entrance()):
        raise Http404
    _sign_in(request, Role.QA)
    return redirect("home")


@require_POST
def change_role(request: HttpRequest) -> HttpResponse:
    _sign_in(request, request.POST.get("role", ""))
    page = request.POST.get("next", "")
    is_local = page.startswith("/") and url_has_allowed_host_and_scheme(page, None)
    return redirect(page if is_local and request.POST["role"] != Role.LIMS else "home")


def _sign_in(request: HttpRequest, role: str) -> None:
    if role not in Role.values or not (account := Account.objects.filter(username=role, is_active=True).first()):
        raise Http404
    login(request, account, backend="django.contrib.auth.backends.ModelBackend")
    trail.record(account, "signed in", account)
