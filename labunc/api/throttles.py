"""The API's rate limit."""

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from labunc.http.client_address import client_address
from labunc.http.ratelimit import TokenBucket

ACCOUNTS = TokenBucket(settings.REQUESTS_A_MINUTE)
ANONYMOUS = TokenBucket(120)  # all that they can ask for is the API's description


class RateLimit(BaseThrottle):
    """Limits the requests a minute of each account, or of each address that is not signed in.

    DRF's own throttles keep the time of every request, so each costs more the busier the LIMS is.
    """

    def allow_request(self, request: Request, view: object) -> bool:
        bucket = ACCOUNTS if request.user.is_authenticated else ANONYMOUS
        key = request.user.pk or client_address(request)
        self.seconds = bucket.wait(key)
        if self.seconds:
            return False
        bucket.spend(key)
        return True

    def wait(self) -> float:
        return self.seconds
