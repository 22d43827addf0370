"""Bearer-token authentication for the API, with a rate limit on wrong tokens."""

from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from knox.auth import TokenAuthentication
from knox.crypto import hash_token
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed, Throttled
from rest_framework.request import Request

from labunc.accounts.throttle import WRONG_TOKENS
from labunc.http.client_address import client_address
from labunc.http.ratelimit import MAX_KEYS

_TOKENS_TRIED = LocMemCache("tokens tried", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": MAX_KEYS}})


class BearerAuthentication(TokenAuthentication):  # type: ignore[misc]
    """Authenticates a request by its header `Authorization: Bearer TOKEN`."""

    def authenticate(self, request: Request) -> Any:
        self.address = client_address(request)
        return super().authenticate(request)

    def authenticate_credentials(self, token: bytes) -> Any:
        """Return the token's account, in one query.

        knox's own method reads all of the account's tokens, and deletes expired ones without a word.
        """
        digest = hash_token(token.decode("latin-1"))
        # A token that was tried before is no guess, so a LIMS goes on whoever is guessing from its address.
        is_new = not _TOKENS_TRIED.get(digest)
        if is_new:
            seconds = WRONG_TOKENS.wait(self.address)
            if seconds:
                raise Throttled(seconds, "Too many wrong tokens have come from this address.")

        credential = AuthToken.objects.select_related("user").filter(digest=digest).first()
        if is_new:
            _TOKENS_TRIED.set(digest, True)
        if credential is None:
            if is_new:
                WRONG_TOKENS.spend(self.address)
            raise AuthenticationFailed("This token is not known. It may have been revoked.")
        if credential.expiry and credential.expiry <= timezone.now():
            raise AuthenticationFailed(f"This token expired on {credential.expiry:%Y-%m-%d}. Issue a new one.")
        if not credential.user.is_active:
            raise AuthenticationFailed("This token's account is switched off.")
        return credential.user, None


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    """Describes `BearerAuthentication` in the OpenAPI schema. Defining the class registers it."""

    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
