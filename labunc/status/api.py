"""The installation's status in the API."""

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from labunc.accounts.roles import Right
from labunc.status.report import InstallationStatus, current_status


class StatusView(APIView):
    right_to_read = Right.ADMINISTER

    @extend_schema(responses=InstallationStatus)
    def get(self, request: Request) -> Response:
        """Database, disk, broker, workers and jobs, for monitoring."""
        return Response(current_status().model_dump(mode="json"))


routes = [path("status/", StatusView.as_view(), name="status")]
