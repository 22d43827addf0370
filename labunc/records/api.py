"""The API of a record: list, read, create and edit, with ETags, all through a service."""

from typing import Any, TypeVar

from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from labunc.accounts.models import Account
from labunc.accounts.roles import Right
from labunc.api.ids import ID
from labunc.api.permissions import actor_of
from labunc.api.serializers import ModelSerializer, Serializer
from labunc.errors import Stale
from labunc.records.models import Record, Retirable
from labunc.records.services import save_record, set_retired

R = TypeVar("R", bound=Record)
T = TypeVar("T", bound=Retirable)

IF_MATCH = OpenApiParameter(
    "If-Match", str, OpenApiParameter.HEADER, description="The ETag last seen; 412 if the record has changed since."
)


class RecordSerializer(ModelSerializer[R]):
    """List `reason` among the fields to let a client say why it changes a record."""

    reason = serializers.CharField(write_only=True, required=False, allow_blank=True, max_length=500)


class ReasonSerializer(Serializer):
    reason = serializers.CharField(required=False, allow_blank=True, max_length=500, default="")


# Lists, reads, creates and edits one kind of record. The API's schema would show a docstring here, or on `retrieve`,
# `create` or `partial_update`, for every kind.
class RecordViewSet(viewsets.ReadOnlyModelViewSet[R]):
    right_to_read = Right.READ
    right_to_change = Right.DRAFT
    lookup_value_regex = ID

    @property
    def actor(self) -> Account:
        """The account that made the request."""
        return actor_of(self.request)

    def save(self, record: R, reason: str) -> R:
        """Save and audit the record. Override this to call the record's own service."""
        return save_record(self.actor, record, self.right_to_change, reason)

    def answer(self, record: R, code: int = status.HTTP_200_OK) -> Response:
        """Return the record as a response, with its version as the ETag."""
        headers = {"ETag": f'"{record.version}"'}
        if code == status.HTTP_201_CREATED:
            headers["Location"] = reverse(f"api:{self.basename}-detail", args=[record.pk])
        return Response(self.get_serializer(record).data, code, headers=headers)

    def get_unchanged_object(self) -> R:
        """Return the record, or raise `Stale` if the header If-Match names only other versions."""
        record = self.get_object()
        if_match = self.request.headers.get("If-Match", "*")
        etags = [tag.strip().removeprefix("W/") for tag in if_match.split(",")]
        if "*" not in etags and f'"{record.version}"' not in etags:
            raise Stale(f"This {record._meta.verbose_name} has changed since the version that If-Match names.")
        return record

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.answer(self.get_object())

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        record = self.get_queryset().model()
        serializer = self.get_serializer(data=request.data)
        return self.answer(self._saved(record, serializer), status.HTTP_201_CREATED)

    @extend_schema(parameters=[IF_MATCH])
    def partial_update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        record = self.get_unchanged_object()
        serializer = self.get_serializer(record, data=request.data, partial=True)
        return self.answer(self._saved(record, serializer))

    def _saved(self, record: R, serializer: serializers.BaseSerializer[R]) -> R:
        serializer.is_valid(raise_exception=True)
        fields = dict(serializer.validated_data)
        reason = fields.pop("reason", "")
        for name, value in fields.items():
            setattr(record, name, value)
        return self.save(record, reason)


# Adds the actions `retire` and `restore`.
class RetirableViewSet(RecordViewSet[T]):
    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def retire(self, request: Request, pk: str) -> Response:
        """Stop offering this record. What relies on it stays as it is."""
        return self._answer_retired(True)

    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def restore(self, request: Request, pk: str) -> Response:
        """Bring a retired record back into use."""
        return self._answer_retired(False)

    def set_retired(self, record: T, retired: bool, reason: str) -> T:
        """Retire the record or bring it back. Override this to call the record's own service."""
        return set_retired(self.actor, record, retired, self.right_to_change, reason)

    def _answer_retired(self, retired: bool) -> Response:
        reason = ReasonSerializer.read(self.request)["reason"]
        record = self.get_unchanged_object()
        return self.answer(self.set_retired(record, retired, reason))
