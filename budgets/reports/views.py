"""The API routes that download a budget's PDF and its workbook."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import re_path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from budgets.models import Budget
from budgets.reports import budget_pdf, budget_workbook
from labunc.api.ids import ID
from labunc.reports.downloads import PDF_RESPONSE, XLSX_RESPONSE, FileView, pdf_download, xlsx_download


class ReportView(FileView):
    @extend_schema(operation_id="budgets_report", responses=PDF_RESPONSE)
    def get(self, request: Request, pk: str) -> HttpResponse:
        """The report, as PDF/A. A draft is marked as one; a draft that has no result is 409."""
        budget = get_object_or_404(Budget, pk=pk)
        return pdf_download(budget_pdf(budget), _name(budget))


class WorkbookView(FileView):
    @extend_schema(operation_id="budgets_workbook", responses=XLSX_RESPONSE)
    def get(self, request: Request, pk: str) -> HttpResponse:
        """A model as a Kragten sheet with live formulas; any other kind as a sheet of its figures."""
        budget = get_object_or_404(Budget, pk=pk)
        return xlsx_download(budget_workbook(budget), _name(budget))


def _name(budget: Budget) -> str:
    return f"{budget.title[:55]} revision {budget.revision} {budget.status}"


report_routes = [
    re_path(rf"^budgets/(?P<pk>{ID})/report\.pdf$", ReportView.as_view(), name="budget-report"),
    re_path(rf"^budgets/(?P<pk>{ID})/workbook\.xlsx$", WorkbookView.as_view(), name="budget-workbook"),
]
