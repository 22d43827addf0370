"""Remembered layouts in the API: list, read, rename, forget and bring back."""

from collections.abc import Mapping

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from labunc.layouts.filters import LayoutFilter
from labunc.layouts.models import RememberedLayout
from labunc.records.api import RecordSerializer, RetirableViewSet


class RememberedLayoutSerializer(RecordSerializer[RememberedLayout]):
    """How tables with certain headers are read. Only its name can be changed."""

    headers = serializers.ListField(child=serializers.CharField(), read_only=True)
    description = serializers.ListField(child=serializers.CharField(), read_only=True, help_text="How it is read.")

    class Meta:
        model = RememberedLayout
        fields = [
            "id",
            "name",
            "page",
            "headers",
            "description",
            "retired",
            "version",
            "created_at",
            "updated_at",
            "reason",
        ]


class RememberedLayoutViewSet(RetirableViewSet[RememberedLayout]):
    """How tables with certain headers are read. One is made in a page's preview, and forgotten by `retire/`."""

    queryset = RememberedLayout.objects.all()
    serializer_class = RememberedLayoutSerializer
    filterset_class = LayoutFilter


class WithoutCreate(SimpleRouter):
    """A router that gives a list no POST, since a layout can only be made from a previewed table."""

    def get_method_map(self, viewset: type, method_map: Mapping[str, str]) -> dict[str, str]:
        methods = super().get_method_map(viewset, method_map)
        return {method: action for method, action in methods.items() if action != "create"}


router = WithoutCreate()
router.register("table-layouts", RememberedLayoutViewSet, basename="table-layout")
routes = router.urls
