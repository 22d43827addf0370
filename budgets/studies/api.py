"""The API of saved studies."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from budgets.register.fields import CodeField
from budgets.register.models import Method
from budgets.studies import services
from budgets.studies.exclusions import ExclusionList
from budgets.studies.filters import StudyFilter
from budgets.studies.models import Study
from budgets.studies.reports import study_report
from labunc.api.serializers import document_field
from labunc.records.api import RecordSerializer, RetirableViewSet
from labunc.reports.downloads import PDF_RESPONSE, FileView, pdf_download
from labunc.reports.records import as_pdf


class StudySerializer(RecordSerializer[Study]):
    """A validation study, with its data and its result."""

    method = CodeField(Method)
    input = serializers.JSONField(help_text="The body of `calculations/NAME/`, with the excluded values still in it.")
    exclusions = document_field(ExclusionList, required=False)
    result = serializers.JSONField(read_only=True, help_text="Its answer, without the excluded values.")

    class Meta:
        model = Study
        fields = [
            *("id", "title", "method", "analyte", "unit", "calculation", "input", "exclusions", "result"),
            *("format_version", "software_version", "retired", "version", "created_at", "updated_at", "reason"),
        ]


class StudyViewSet(RetirableViewSet[Study]):
    """Validation studies, each saved under a method. A change needs a `reason`."""

    queryset = Study.objects.select_related("method")
    serializer_class = StudySerializer
    filterset_class = StudyFilter

    def save(self, record: Study, reason: str) -> Study:
        """Calculate the study and save it."""
        return services.save_study(self.actor, record, reason)


class StudyReport(FileView):
    """The report of one study."""

    @extend_schema(responses=PDF_RESPONSE)
    def get(self, request: Request, id: int) -> HttpResponse:
        """The study as a PDF, with all its data."""
        study = get_object_or_404(Study.objects.select_related("method"), pk=id)
        return pdf_download(as_pdf(study_report(study)), study.title)


router = SimpleRouter()
router.register("studies", StudyViewSet)
routes = [*router.urls, path("studies/<int:id>/report.pdf", StudyReport.as_view(), name="study-report")]
