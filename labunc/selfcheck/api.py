"""Self-checks in the API: starting one, reading what it found, and its PDF."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from labunc.accounts.roles import Right
from labunc.api.ids import ID
from labunc.api.permissions import actor_of
from labunc.api.serializers import document_field
from labunc.jobs.api import JobSerializer, accepted
from labunc.reports.downloads import PDF_RESPONSE, FileView, pdf_download
from labunc.reports.records import as_pdf
from labunc.selfcheck import services
from labunc.selfcheck.models import Run
from labunc.selfcheck.outcome import Validation
from labunc.selfcheck.report import validation_report
from labunc.web.templatetags.pages import when


class SelfcheckSummarySerializer(serializers.ModelSerializer[Run]):
    run_by = serializers.CharField(source="run_by.username", read_only=True)
    passed = serializers.BooleanField(read_only=True)

    class Meta:
        model = Run
        fields = ["id", "at", "run_by", "software_version", "passed", "cases", "failures"]


class SelfcheckSerializer(SelfcheckSummarySerializer):
    outcome = document_field(Validation, read_only=True)

    class Meta(SelfcheckSummarySerializer.Meta):
        fields = [*SelfcheckSummarySerializer.Meta.fields, "outcome"]


class SelfcheckViewSet(viewsets.ReadOnlyModelViewSet[Run]):
    """The software validations of this installation, the latest first."""

    right_to_read = Right.READ
    right_to_change = Right.DRAFT
    lookup_value_regex = ID
    queryset = Run.objects.select_related("run_by").defer("outcome")

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Any]]:
        if self.action == "list":
            return SelfcheckSummarySerializer
        return SelfcheckSerializer

    @extend_schema(request=None, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Run every worked case. The job's result has the `id` of the self-check, and whether it `passed`."""
        return accepted(request, services.start(actor_of(request)))


class ReportView(FileView):
    @extend_schema(operation_id="selfchecks_report", responses=PDF_RESPONSE)
    def get(self, request: Request, pk: str) -> HttpResponse:
        """The dated record of a self-check, as PDF/A."""
        run = get_object_or_404(Run, pk=pk)
        report = validation_report(run.validation, when(run.at), str(run.run_by))
        return pdf_download(as_pdf(report), f"labunc selfcheck {run.pk} {when(run.at.date())}")


router = SimpleRouter()
router.register("selfchecks", SelfcheckViewSet, basename="selfcheck")
routes = [
    *router.urls,
    re_path(rf"^selfchecks/(?P<pk>{ID})/report\.pdf$", ReportView.as_view(), name="selfcheck-report"),
]
