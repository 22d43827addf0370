from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from pydantic import Field, RootModel
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.pagination import CursorPagination
from rest_framework.request import Request
from rest_framework.response import Response

from compliance.models import Result
from compliance.results import services
from compliance.results.answers import JudgedResult, JudgedResults, answer_of
from compliance.results.filters import ResultFilter
from compliance.results.posted import PostedResult
from compliance.results.samples import sample_results, statement_pdf
from labunc.accounts.roles import Right
from labunc.api.ids import ID
from labunc.api.pagination import Pagination
from labunc.api.parsers import WrittenJSONParser
from labunc.api.permissions import actor_of
from labunc.api.renderers import PlainJSONRenderer
from labunc.calc.refusal import Refusal, quoted
from labunc.calc.schema import Given
from labunc.calc.validation import validate
from labunc.reports.downloads import PDF_RESPONSE, FileView, pdf_download

_SWITCH = {"true": True, "1": True, "false": False, "0": False}
_PARAMETERS = [*ResultFilter.base_filters, "page_size", "cursor", "format"]
_LEAD = {"sample": "S-17", "analyte": "Lead", "unit": "mg/kg"}
_JUDGED = {"method": "PB-ICP", "specification": "MILK"}
_POSTS = {
    "One result": {"reference": "L-1001", "value": 0.018, **_LEAD, **_JUDGED},
    "With its own uncertainty, and no verdict": {"reference": "L-1002", "value": 0.018, "U_percent": 20, **_LEAD},
    "A batch": [
        {"reference": "L-1003", "value": "<LOQ", **_LEAD, **_JUDGED},
        {"reference": "L-1004", "values": [0.011, 0.013], **_LEAD, **_JUDGED, "sample": "S-18"},
    ],
}


class PostedResults(RootModel[PostedResult | list[PostedResult]]):
    """One result, or a list of up to 10,000."""


class Amendment(Given):
    """The reason, and any fields of a posted result. Those left out stay as they were; null removes one."""

    model_config = {"extra": "allow"}
    reason: str = Field(min_length=1, max_length=500)


class NewestFirst(CursorPagination):
    ordering = "-pk"
    page_size = Pagination.page_size
    page_size_query_param = Pagination.page_size_query_param
    max_page_size = Pagination.max_page_size

    def decode_cursor(self, request: Request) -> Any:
        cursor = super().decode_cursor(request)
        position = str(cursor.position or 0) if cursor else "0"
        if not (position.isascii() and position.isdigit() and len(position) < 19):
            raise Refusal("cursor", "Use the cursor as the last page gave it.")
        return cursor


class ResultViewSet(viewsets.GenericViewSet[Result]):
    """Results with their uncertainty and verdict. A stored result never changes."""

    filterset_class = ResultFilter
    pagination_class = NewestFirst
    parser_classes = [WrittenJSONParser]
    renderer_classes = [PlainJSONRenderer]
    right_to_read = Right.READ_RESULTS
    right_to_change = Right.POST_RESULTS
    lookup_value_regex = ID

    def get_queryset(self) -> QuerySet[Result]:
        return services.related()

    def filter_queryset(self, queryset: Any) -> Any:
        """A filter that is misspelt, or an id left blank, must not answer with some other sample's verdict."""
        if self.action != "list":
            return queryset
        asked = self.request.query_params
        if unknown := next((name for name in asked if name not in _PARAMETERS), None):
            raise Refusal("", f"There is no parameter {quoted(unknown)}. There are: {', '.join(_PARAMETERS)}.")
        is_blank = any(not asked[name].strip() for name in ("reference", "sample") if name in asked)
        return super().filter_queryset(queryset.none() if is_blank else queryset)

    @extend_schema(responses=JudgedResult, filters=True)
    def list(self, request: Request) -> Response:
        """The newest first. Superseded results are left out, unless `history` is true."""
        # The ids are picked first: with the joins, SQLite would sort every match to find the newest.
        page = self.paginate_queryset(self.filter_queryset(Result.objects.only("pk")))
        results = self.get_queryset().filter(pk__in=[result.pk for result in page or ()]).order_by("-pk")
        return self.get_paginated_response([answer_of(result) for result in results])

    @extend_schema(responses=JudgedResult)
    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(answer_of(self.get_object()))

    @extend_schema(
        request=PostedResults,
        responses={201: JudgedResults, 200: JudgedResults},
        parameters=[OpenApiParameter("dry_run", bool, description="Judge, but store nothing.")],
        examples=[OpenApiExample(name, body, request_only=True) for name, body in _POSTS.items()],
    )
    def create(self, request: Request) -> Response:
        """Judge and store, all or none. 201 if any is new; 200 for a retry; 409 if a reference has other content."""
        dry_run = _is_dry_run(request)
        posted = services.post_results(actor_of(request), request.data, dry_run)
        return _answer(posted, dry_run)

    @extend_schema(
        request=Amendment,
        responses={201: JudgedResults, 200: JudgedResults},
        examples=[OpenApiExample("A new value", {"value": 0.012, "reason": "Wrong dilution"}, request_only=True)],
    )
    @action(["post"], detail=True)
    def amend(self, request: Request, pk: str) -> Response:
        """Correct a result. It is judged anew as the next revision, and both stay in the history."""
        if request.query_params:
            raise Refusal("", "An amendment takes no parameters, and has no dry run.")
        amendment = validate(Amendment, request.data)
        actor = actor_of(request)
        return _answer(services.amend_result(actor, self.get_object(), amendment.model_extra, amendment.reason))


class StatementView(FileView):
    right_to_read = Right.READ_RESULTS

    @extend_schema(
        operation_id="results_statement",
        responses=PDF_RESPONSE,
        parameters=[OpenApiParameter("sample", str, required=True)],
    )
    def get(self, request: Request) -> HttpResponse:
        """A sample's statement of conformity, on its results as last amended."""
        sample = request.query_params.get("sample", "")
        return pdf_download(statement_pdf(sample_results(sample)), f"Statement {sample}")


def _is_dry_run(request: Request) -> bool:
    """A misspelt `dry_run` must not store what was only to be tried."""
    if unknown := next((name for name in request.query_params if name != "dry_run"), None):
        raise Refusal("", f"There is no parameter {quoted(unknown)}; the only one is dry_run.")
    if (switch := _SWITCH.get(request.query_params.get("dry_run", "false").lower())) is None:
        raise Refusal("dry_run", "Must be true or false.")
    return switch


def _answer(posted: services.Posted, dry_run: bool = False) -> Response:
    code = status.HTTP_201_CREATED if posted.new and not dry_run else status.HTTP_200_OK
    return Response({"results": [answer_of(result) for result in posted.results]}, code)
