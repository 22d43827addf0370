"""Parsers for JSON request bodies."""

from collections.abc import Mapping
from typing import IO, Any

from django.core.exceptions import RequestDataTooBig
from rest_framework.parsers import BaseParser

from labunc.records.documents import MAX_BYTES, WrittenFloat, read_json


class JSONParser(BaseParser):
    """Parses JSON with `read_json`, and refuses a body that is too large."""

    media_type = "application/json"
    number: type[float] = float

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        content = stream.read(MAX_BYTES + 1)
        if len(content) > MAX_BYTES:
            raise RequestDataTooBig
        return read_json(content, self.number)


class WrittenJSONParser(JSONParser):
    """Parses JSON and keeps the trailing zeros of numbers, for reported values and limits."""

    number = WrittenFloat
