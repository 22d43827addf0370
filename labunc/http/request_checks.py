"""Middleware that checks each request's size, encoding and address before anything reads it."""

import io
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from django.core.exceptions import BadRequest, RequestDataTooBig
from django.http import Http404, HttpRequest, HttpResponse

from labunc.records.documents import MAX_BYTES

# A preview carries its file in a field, a third larger in base64, and the form may bring another file.
MAX_FIELDS = MAX_BYTES * 7 // 5
MAX_FORM = MAX_FIELDS + MAX_BYTES
# A refused body of up to this size is read to its end, so that the client gets the 413 and not a broken connection.
MAX_DRAINED = 10 * MAX_BYTES
_BLOCK = 2**16
_CHARSET = re.compile(r";\s*charset[^;]*", re.IGNORECASE)


def request_checks_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Return middleware that refuses a body that is too large, and an address with a NUL character."""

    def middleware(request: HttpRequest) -> HttpResponse:
        _check_size(request)
        _check_address(request)
        return get_response(request)

    return middleware


def _check_size(request: HttpRequest) -> None:
    """Refuse a body that is too large. Django limits a form's fields, but would write a file of any size to disk."""
    length = request.META.get("CONTENT_LENGTH") or "0"
    if not (length.isascii() and length.isdigit()):
        raise BadRequest("Content-Length must be a whole number.")
    limit = MAX_FORM if request.content_type == "multipart/form-data" else MAX_BYTES
    if float(length) > limit:  # int() raises an error for thousands of digits
        raise RequestDataTooBig


def _check_address(request: HttpRequest) -> None:
    if "\0" in request.path:
        raise Http404
    query = request.META.get("QUERY_STRING", "")
    if "%00" in query or "\0" in query:
        raise BadRequest("An address cannot hold a NUL character.")


def request_body_wsgi_middleware(application: WSGIApplication) -> WSGIApplication:
    """Wrap the WSGI application, to do what Django's own middleware comes too late for.

    It drops the charset that the client names, gives a chunked body its length, and after the response reads what is
    left of the body.
    """

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Django would decode with any of Python's codecs that a sender names, and some do not give text.
        environ["CONTENT_TYPE"] = _CHARSET.sub("", environ.get("CONTENT_TYPE", ""))
        if not environ.get("wsgi.input_terminated"):
            return application(environ, start_response)
        stream = environ["wsgi.input"]
        if "HTTP_TRANSFER_ENCODING" in environ:  # from gunicorn; Django takes a body without a length for empty
            body = stream.read(MAX_FORM + 1)
            environ |= {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))}
        response = application(environ, start_response)
        _drain(stream)
        return response

    return serve


def _drain(stream: InputStream) -> None:
    """Read and discard what is left of a body."""
    with suppress(OSError):  # the sender has gone
        for _ in range(MAX_DRAINED // _BLOCK):
            if not stream.read(_BLOCK):
                return
