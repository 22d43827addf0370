"""The log: a line for each event, and no secret in any of them."""

import logging
import os
import re
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed, SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import escape_uri_path

from labunc.http.client_address import client_address
from labunc.http.outages import first_cause, outage

logger = logging.getLogger("labunc.requests")

_SECRET = re.compile(r"(/setup/|\bBearer\s+|\bpassword=)[^\s/'\"]+|(://[^\s/:@]*:)\S+(?=@)", re.IGNORECASE)
_SHORTEST_SECRET = 8  # hiding a shorter one would blot out ordinary words, and so give it away


def without_secrets(text: str) -> str:
    for secret in (settings.SECRET_KEY, settings.DATABASES["default"].get("PASSWORD"), os.environ.get("PGPASSWORD")):
        if len(str(secret or "")) >= _SHORTEST_SECRET:
            text = text.replace(str(secret), "***")
    return _SECRET.sub(r"\1\2***", text)


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))

    def formatException(self, exc_info: Any) -> str:
        """Only a bug needs its traceback. In an outage there would be one for every request."""
        error = exc_info[1]
        if outage(error) or isinstance(error, SuspiciousOperation):
            return f"  {first_cause(error)}"
        return super().formatException(exc_info)


def request_log(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware. It leaves out the query, which holds what people search for."""
    if not settings.LOG_REQUESTS:
        raise MiddlewareNotUsed

    def log(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = respond(request)
        if request.path != "/healthz/" or response.status_code != 200:
            what = f"{request.method} {escape_uri_path(request.path)} {response.status_code}"
            took = 1000 * (time.monotonic() - started)
            logger.info("%s %s %s %.0f ms", client_address(request), _account(request, response), what, took)
        return response

    return log


def _account(request: HttpRequest, response: HttpResponse) -> str:
    if response.status_code >= 500:  # finding out may need the database, which may be what failed
        return "-"
    return getattr(getattr(request, "user", None), "username", "") or "-"
