"""Handing a report or a workbook to a browser or an API client."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.views import APIView

from labunc.accounts.roles import Right
from labunc.web.pages import download

PDF = "application/pdf"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# For `extend_schema(responses=...)`.
PDF_RESPONSE: dict[Any, Any] = {(200, PDF): OpenApiTypes.BINARY}
XLSX_RESPONSE: dict[Any, Any] = {(200, XLSX): OpenApiTypes.BINARY}


def pdf_download(content: bytes, name: str) -> HttpResponse:
    """Return a response that downloads as NAME.pdf."""
    return download(content, name, "pdf", PDF)


def xlsx_download(content: bytes, name: str) -> HttpResponse:
    """Return a response that downloads as NAME.xlsx."""
    return download(content, name, "xlsx", XLSX)


class AnyAccept(DefaultContentNegotiation):
    """Content negotiation that ignores the header Accept: a file has one form, and an error is still JSON."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


class FileView(APIView):
    """An API route that gives a file, to a token or a session. Pages can link to it."""

    right_to_read = right_to_change = Right.READ
    content_negotiation_class = AnyAccept
