"""Rate limits on guessing passwords and tokens.

django-axes locks one user name out at one address. The limits here apply to an address as a whole.
"""

import hashlib
from typing import Any

from axes.utils import reset
from django.http import HttpRequest

from labunc.http.ratelimit import TokenBucket

WRONG_PASSWORDS = TokenBucket(30)
WRONG_TOKENS = TokenBucket(60)


def lockout_key(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Return the key under which django-axes counts this sign-in (`AXES_USERNAME_CALLABLE`)."""
    submitted = credentials or request.POST
    return _key(str(submitted.get("username", "")))


def unlock(username: str) -> None:
    """Lift the lock-out of a user name, at every address."""
    reset(username=_key(username))


def _key(username: str) -> str:
    """Return a hash of the name that ignores case, as signing in does. A wrong name is often a password."""
    folded = username.strip().upper().casefold()
    return hashlib.sha256(folded.encode(errors="replace")).hexdigest()
