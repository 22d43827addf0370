from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.utils import timezone
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from knox.auth import TokenAuthentication
from knox.crypto import hash_token
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed, Throttled
from rest_framework.request import Request

from labunc.accounts.models import Account
from labunc.accounts.throttle import WRONG_TOKENS
from labunc.allowances import REMEMBERED
from labunc.network import client_address

_TRIED = LocMemCache("tokens tried", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": REMEMBERED}})
# Every post of a LIMS asks this, and the ORM would take longer to write it than the database to answer.
_HOLDER = """
    SELECT account.* FROM accounts_account account JOIN knox_authtoken token ON token.user_id = account.id
    WHERE token.digest = %s AND (token.expiry IS NULL OR token.expiry > %s) AND account.is_active
"""


class BearerAuthentication(TokenAuthentication):  # type: ignore[misc]
    def authenticate(self, request: Request) -> Any:
        self.address = client_address(request)
        return super().authenticate(request)

    def authenticate_credentials(self, token: bytes) -> Any:
        """One query. knox's own reads all of the account's tokens, and deletes expired ones without a word."""
        digest = hash_token(token.decode("latin-1"))
        # A token that was tried before is no guess, so a LIMS goes on whoever is guessing from its address.
        is_new = not _TRIED.get(digest)
        if is_new and (seconds := WRONG_TOKENS.wait(self.address)):
            raise Throttled(seconds, "Too many wrong tokens have come from this address.")
        account = next(iter(Account.objects.raw(_HOLDER, [digest, timezone.now()])), None)
        if is_new:
            _TRIED.set(digest, True)
        if account is None:
            raise self._refusal(digest, is_new)
        return account, None

    def _refusal(self, digest: str, is_new: bool) -> AuthenticationFailed:
        credential = AuthToken.objects.filter(digest=digest).first()
        if credential is None:
            if is_new:
                WRONG_TOKENS.spend(self.address)
            return AuthenticationFailed("This token is not known. It may have been revoked.")
        if credential.expiry and credential.expiry <= timezone.now():
            return AuthenticationFailed(f"This token expired on {credential.expiry:%Y-%m-%d}. Issue a new one.")
        return AuthenticationFailed("This token's account is switched off.")


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
