"""The audit trail in the API, which can only be read."""

from rest_framework import serializers, viewsets

from labunc.accounts.roles import Right
from labunc.audit.filters import EntryFilter
from labunc.audit.models import Entry


class EntrySerializer(serializers.ModelSerializer[Entry]):
    class Meta:
        model = Entry
        fields = ["id", "at", "actor_name", "action", "subject_type", "subject_id", "subject_name", "changes", "reason"]


class EntryViewSet(viewsets.ReadOnlyModelViewSet[Entry]):
    """The audit trail, newest first."""

    right_to_read = right_to_change = Right.READ
    queryset = Entry.objects.all()
    serializer_class = EntrySerializer
    filterset_class = EntryFilter
