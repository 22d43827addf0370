"""Slowing those who guess. django-axes locks a name out at one address; the allowances bound an address as a whole."""

import hashlib
from typing import Any

from axes.utils import reset
from django.http import HttpRequest

from labunc.http.ratelimit import Allowance

WRONG_PASSWORDS = Allowance(30)
WRONG_TOKENS = Allowance(60)


def account_tried(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return _key(str((credentials or request.POST).get("username", "")))


def unlock(username: str) -> None:
    reset(username=_key(username))


def _key(username: str) -> str:
    """User names ignore case, so the count must too. Hashed, since a wrong name is often a password."""
    return hashlib.sha256(username.strip().upper().casefold().encode(errors="replace")).hexdigest()
