"""The API's answer to OPTIONS."""

from typing import Any

from rest_framework.metadata import SimpleMetadata


class Metadata(SimpleMetadata):
    """Describes a route without its fields, which are in the OpenAPI schema. Not every view has a serializer."""

    def determine_actions(self, request: Any, view: Any) -> dict[str, Any]:
        return {}
