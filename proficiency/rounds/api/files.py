"""Reports and plots."""

from collections.abc import Iterator

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from labunc.api.permissions import actor_of
from labunc.jobs.api import JobSerializer, accepted
from labunc.reports.downloads import PDF_RESPONSE, FileView
from labunc.web.pages import download
from proficiency.models import Measurand, Participant, Round
from proficiency.rounds.plots import catalogue
from proficiency.rounds.reports import outputs
from proficiency.rounds.scored_results import Sheet, participants_of, sheets_of
from proficiency.rounds.services.evaluation import require_evaluated

SVG = "image/svg+xml"
draws = extend_schema(responses={(200, SVG): OpenApiTypes.BINARY})


def _output_view(output: outputs.Output) -> type[FileView]:
    class OutputView(FileView):
        @extend_schema(summary=str(output.label), responses={(200, output.media_type): OpenApiTypes.BINARY})
        def get(self, request: Request, id: int) -> HttpResponse:
            """409 while the evaluation is out of date, and for a large round until the file has been prepared."""
            return outputs.output_download(actor_of(request), get_object_or_404(Round, pk=id), output)

        @extend_schema(request=None, responses={202: JobSerializer})
        def post(self, request: Request, id: int) -> Response:
            """Prepare the file. Once the job is done, get it from this address."""
            round = get_object_or_404(Round, pk=id)
            return accepted(request, outputs.start_preparing(actor_of(request), round, output))

    return OutputView


class PersonalReportView(FileView):
    @extend_schema(responses=PDF_RESPONSE)
    def get(self, request: Request, id: int) -> HttpResponse:
        """A participant's own report, which names no other participant."""
        return outputs.personal_download(actor_of(request), get_object_or_404(Participant, pk=id))


def _svg(round: Round, plots: Iterator[catalogue.Plot], name: str) -> HttpResponse:
    require_evaluated(round)
    return download(catalogue.named(plots, name).draw(), name, "svg", SVG)


class RoundPlotView(FileView):
    @draws
    def get(self, request: Request, id: int, name: str) -> HttpResponse:
        """One of the `plots` that the round's evaluation lists."""
        round = get_object_or_404(Round, pk=id)
        return _svg(round, catalogue.round_plots(round, sheets_of(round, brief=True), participants_of(round)), name)


class MeasurandPlotView(FileView):
    @draws
    def get(self, request: Request, id: int, name: str) -> HttpResponse:
        """One of the `plots` that the measurand's evaluation lists."""
        measurand = get_object_or_404(Measurand, pk=id)
        return _svg(measurand.round, catalogue.measurand_plots(Sheet(measurand)), name)


routes: list[URLPattern] = [
    *(
        path(f"rounds/<int:id>/{name}", _output_view(output).as_view(), name=f"round-{name}")
        for name, output in outputs.OUTPUTS.items()
    ),
    path("rounds/<int:id>/plots/<slug:name>.svg", RoundPlotView.as_view(), name="round-plot"),
    path("measurands/<int:id>/plots/<slug:name>.svg", MeasurandPlotView.as_view(), name="measurand-plot"),
    path("participants/<int:id>/report.pdf", PersonalReportView.as_view(), name="participant-report"),
]
