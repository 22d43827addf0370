"""The health check for containers and load balancers."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from labunc.accounts.models import Account
from labunc.http.outages import outage


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Answer 200 if pages and posts can be served, and 503 if not. They can without the broker, so it is not asked."""
    try:
        Account.objects.exists()
    except Error as error:
        return JsonResponse({"status": outage(error) or "The database is not migrated."}, status=503)
    return JsonResponse({"status": "ok"})
