"""The one shape of every error (RFC 9457)."""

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
    errors = [FieldProblem(path=path, message=message) for path, message in faults]
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, errors=errors)
    return JsonResponse(
        body.model_dump(), status=status, content_type=MEDIA_TYPE, json_dumps_params={"ensure_ascii": False}
    )


def exception_handler(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    match error:
        case Refusal():
            return _refused(error.faults)
        case ValidationError():
            return _refused(list(_faults(error.detail)))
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
            response = problem(error.status_code, _explained(error))
            if challenge := getattr(error, "auth_header", None):
                response["WWW-Authenticate"] = challenge
            if wait := getattr(error, "wait", None):
                response["Retry-After"] = str(int(wait))
            return response
    return None


def _explained(error: APIException) -> str:
    match error:
        case NotAuthenticated():
            return "Send a token in the header “Authorization: Bearer TOKEN”."
        case UnsupportedMediaType():
            return f"{error.detail} JSON needs the header “Content-Type: application/json”."
    return str(error.detail)


def _refused(faults: list[Fault]) -> JsonResponse:
    more = f" (and {len(faults) - FAULTS_IN_DETAIL} more)" if len(faults) > FAULTS_IN_DETAIL else ""
    return problem(400, " ".join(map(str, faults[:FAULTS_IN_DETAIL])) + more, faults)


def _faults(detail: Any, path: str = "") -> Iterator[Fault]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            yield from _faults(inner, path if name == api_settings.NON_FIELD_ERRORS_KEY else join_path(path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, path if isinstance(inner, str) else join_path(path, index))
    else:
        yield Fault(path, str(detail))
