"""Jobs in the API: their progress, their results, and cancelling them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.reverse import reverse

from labunc.accounts.roles import Right
from labunc.api.permissions import actor_of
from labunc.jobs import services
from labunc.jobs.models import Job, JobQuerySet


class JobSummarySerializer(serializers.ModelSerializer[Job]):
    error = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = ["id", "status", "progress", "error", "created_at", "finished_at"]

    def get_error(self, job: Job) -> str | None:
        return job.error or None


class JobSerializer(JobSummarySerializer):
    class Meta(JobSummarySerializer.Meta):
        fields = [*JobSummarySerializer.Meta.fields, "result"]


def accepted(request: Request, job: Job) -> Response:
    """Return the 202 response for a queued job, with its address in `Location`."""
    location = reverse("api:job-detail", args=[job.pk])
    return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED, headers={"Location": location})


class JobViewSet(viewsets.ReadOnlyModelViewSet[Job]):
    """Long work. Ask again until `status` is done, failed or cancelled."""

    right_to_read = right_to_change = Right.CALCULATE
    queryset = Job.objects.none()
    filterset_fields = ["status"]

    def get_queryset(self) -> JobQuerySet:
        if not self.request.user.is_authenticated:  # while the schema is made
            return Job.objects.none()
        jobs = Job.objects.visible_to(self.request.user).defer("payload")
        if self.action == "list":
            return jobs.defer("result")
        return jobs

    def get_serializer_class(self) -> type[serializers.BaseSerializer[Any]]:
        if self.action == "list":
            return JobSummarySerializer
        return JobSerializer

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop a job that has not finished."""
        job = services.cancel(actor_of(request), self.get_object())
        return Response(JobSerializer(job).data)
