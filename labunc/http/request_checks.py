"""What every request passes before anything reads it: its size, its encoding, and its address."""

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
# Up to here a refused body is heard out, so that its sender gets the reason and not a broken connection.
MAX_HEARD = 10 * MAX_BYTES
_BLOCK = 2**16
_CHARSET = re.compile(r";\s*charset[^;]*", re.IGNORECASE)


def screen(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware. Django limits a form's fields, but would write a file of any size to disk."""

    def screened(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not (length.isascii() and length.isdigit()):
            raise BadRequest("Content-Length must be a whole number.")
        if float(length) > (MAX_FORM if request.content_type == "multipart/form-data" else MAX_BYTES):
            raise RequestDataTooBig
        if "\0" in request.path:
            raise Http404
        if "%00" in (query := request.META.get("QUERY_STRING", "")) or "\0" in query:
            raise BadRequest("An address cannot hold a NUL character.")
        return respond(request)

    return screened


def receiving(application: WSGIApplication) -> WSGIApplication:
    """What must be done before Django builds its request, and after it has answered."""

    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Django would decode with any of Python's codecs that a sender names, and some do not give text.
        environ["CONTENT_TYPE"] = _CHARSET.sub("", environ.get("CONTENT_TYPE", ""))
        if not environ.get("wsgi.input_terminated"):
            return application(environ, start_response)
        arriving = environ["wsgi.input"]
        if "HTTP_TRANSFER_ENCODING" in environ:  # from gunicorn; Django takes a body without a length for empty
            body = arriving.read(MAX_FORM + 1)
            environ |= {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))}
        response = application(environ, start_response)
        _hear_out(arriving)
        return response

    return serve


def _hear_out(arriving: InputStream) -> None:
    with suppress(OSError):  # the sender has gone
        for _ in range(MAX_HEARD // _BLOCK):
            if not arriving.read(_BLOCK):
                return
