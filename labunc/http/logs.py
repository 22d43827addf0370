"""The log's formatter, which hides secrets, and middleware that logs each request."""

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
    """Return the text with the secret key, passwords, tokens and the set-up code replaced by ***."""
    secrets = (settings.SECRET_KEY, settings.DATABASES["default"].get("PASSWORD"), os.environ.get("PGPASSWORD"))
    for secret in secrets:
        if secret and len(str(secret)) >= _SHORTEST_SECRET:
            text = text.replace(str(secret), "***")
    return _SECRET.sub(r"\1\2***", text)


class Formatter(logging.Formatter):
    """Formats log records without secrets, and without needless tracebacks."""

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))

    def formatException(self, exc_info: Any) -> str:
        """Return a bug's traceback, but one line for an outage, which every request would meet."""
        error = exc_info[1]
        if outage(error) or isinstance(error, SuspiciousOperation):
            return f"  {first_cause(error)}"
        return super().formatException(exc_info)


def request_log(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Return middleware that logs each request. It leaves out the query, which holds what people search for."""
    if not settings.LOG_REQUESTS:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        is_passed_health_check = request.path == "/healthz/" and response.status_code == 200
        if not is_passed_health_check:
            what = f"{request.method} {escape_uri_path(request.path)} {response.status_code}"
            milliseconds = 1000 * (time.monotonic() - started)
            logger.info("%s %s %s %.0f ms", client_address(request), _account(request, response), what, milliseconds)
        return response

    return middleware


def _account(request: HttpRequest, response: HttpResponse) -> str:
    if response.status_code >= 500:  # finding out may need the database, which may be what failed
        return "-"
    user = getattr(request, "user", None)
    return getattr(user, "username", "") or "-"
