"""The API's exception handler, and the one shape of every error: a problem (RFC 9457)."""

from collections.abc import Iterable, Iterator
from http import HTTPStatus
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, JsonResponse
from pydantic import BaseModel, Field
from rest_framework.exceptions import APIException, NotAuthenticated, UnsupportedMediaType, ValidationError
from rest_framework.settings import api_settings

from labunc.calc.refusal import Fault, Refusal, join_path
from labunc.errors import Conflict, NoSuchRecord, Stale, TooBusy
from labunc.records.documents import MAX_BYTES

MEDIA_TYPE = "application/problem+json"
FAULTS_IN_DETAIL = 3
TOO_LARGE = f"A request or a file can be at most {MAX_BYTES // 2**20} MB."


class FieldProblem(BaseModel):
    path: str = Field(description="Dotted, such as inputs.0.unit; empty for the request as a whole.")
    message: str


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[FieldProblem]


def problem(status: int, detail: str, faults: Iterable[Fault] = ()) -> JsonResponse:
    """Return a problem response, with each fault under `errors`."""
    errors = [FieldProblem(path=path, message=message) for path, message in faults]
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return JsonResponse(
        body.model_dump(), status=status, content_type=MEDIA_TYPE, json_dumps_params={"ensure_ascii": False}
    )


def exception_handler(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """Return the problem response for an exception. None lets an unexpected one become a 500."""
    match error:
        case Refusal():
            return _bad_request(error.faults)
        case ValidationError():
            return _bad_request(list(_flatten_errors(error.detail)))
        case Stale() if "If-Match" in context["request"].headers:
            return problem(412, str(error))
        case TooBusy():
            return problem(429, str(error))
        case Conflict():
            return problem(409, str(error), error.faults)
        case PermissionDenied():
            return problem(403, str(error))
        case NoSuchRecord():
            return problem(404, str(error))
        case Http404():
            return problem(404, "There is nothing at this address.")
        case RequestDataTooBig():
            return problem(413, TOO_LARGE)
        case APIException():
            return _framework_problem(error)
    return None


def _framework_problem(error: APIException) -> JsonResponse:
    """Return the problem for one of DRF's own exceptions, with the headers that DRF would send."""
    response = problem(error.status_code, _detail_of(error))
    challenge = getattr(error, "auth_header", None)
    if challenge:
        response["WWW-Authenticate"] = challenge
    wait = getattr(error, "wait", None)
    if wait:
        response["Retry-After"] = str(int(wait))
    return response


def _detail_of(error: APIException) -> str:
    match error:
        case NotAuthenticated():
            return "Send a token in the header “Authorization: Bearer TOKEN”."
        case UnsupportedMediaType():
            return f"{error.detail} JSON needs the header “Content-Type: application/json”."
    return str(error.detail)


def _bad_request(faults: list[Fault]) -> JsonResponse:
    detail = " ".join(str(fault) for fault in faults[:FAULTS_IN_DETAIL])
    left_out = len(faults) - FAULTS_IN_DETAIL
    if left_out > 0:
        detail += f" (and {left_out} more)"
    return problem(400, detail, faults)


def _flatten_errors(detail: Any, path: str = "") -> Iterator[Fault]:
    """Yield each message in a serializer's nested errors, with the dotted path of its field."""
    if isinstance(detail, dict):
        for name, inner in detail.items():
            if name == api_settings.NON_FIELD_ERRORS_KEY:
                yield from _flatten_errors(inner, path)
            else:
                yield from _flatten_errors(inner, join_path(path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            if isinstance(inner, str):  # one of this field's messages, and not the errors of a row
                yield from _flatten_errors(inner, path)
            else:
                yield from _flatten_errors(inner, join_path(path, index))
    else:
        yield Fault(path, str(detail))
