from typing import Any

from rest_framework.metadata import SimpleMetadata


class Metadata(SimpleMetadata):
    """The answer to OPTIONS. Fields are left to the OpenAPI schema, since not every view has a serializer."""

    def determine_actions(self, request: Any, view: Any) -> dict[str, Any]:
        return {}
