"""One table's rows, out of either database and into either, a few at a time.

A row is a list of JSON values. Documents and typed decimals travel as the text that is stored, so no digit changes.
"""

from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from datetime import date, time
from typing import Any

from django.db import connection, connections, models
from django.db.models.functions import Cast

from labunc.records.bulk import insert_rows

Field = models.Field[Any, Any]
Row = list[Any]

_TEXT = ("TextField", "JSONField")
_AS_IN_JSON = (*_TEXT, "CharField", "BooleanField", "FloatField", "IntegerField", "AutoField")
_ROWS_AT_ONCE = 200


def as_json(value: object) -> str:
    """What JSON has no type for, in a form that the field's `to_python` reads."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)


class Table:
    def __init__(self, model: type[models.Model]) -> None:
        self.model, self.name = model, model._meta.db_table
        self.fields: list[Field] = [field for field in model._meta.local_concrete_fields if not field.generated]
        self.columns = [str(field.column) for field in self.fields]
        self._quoted = connection.ops.quote_name(self.name)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        wanted = [Cast(f.attname, models.TextField()) if _kind(f) in _TEXT else f.attname for f in self.fields]
        has_files = any(_kind(field) == "BinaryField" for field in self.fields)
        found = self.model._base_manager.order_by("pk").values_list(*wanted)
        return found.iterator(1 if has_files else _ROWS_AT_ONCE)

    def fill(self, columns: list[str], rows: Iterable[Row]) -> None:
        """Past the models, which would stamp each row with the present time."""
        fields = dict(zip(self.columns, self.fields, strict=True))
        prepared = map(_preparer([fields[column] for column in columns]), rows)
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {self._quoted}")  # what a migration put there is in the backup too
        insert_rows(self.model, columns, prepared)

    def highest_id(self) -> int:
        """Return the highest id among the rows; 0 if there are none, or if their key is not counted."""
        if not self.model._meta.auto_field:
            return 0
        return self.model._base_manager.aggregate(highest=models.Max("pk"))["highest"] or 0


def _kind(field: Field) -> str:
    return _kind(field.target_field) if isinstance(field, models.ForeignKey) else field.get_internal_type()


def _preparer(fields: list[Field]) -> Callable[[Row], Row]:
    database = connections["default"]
    special = [(index, field) for index, field in enumerate(fields) if not _kind(field).endswith(_AS_IN_JSON)]

    def prepare(row: Row) -> Row:
        for index, field in special:
            if row[index] is not None:
                row[index] = field.get_db_prep_save(field.to_python(row[index]), database)
        return row

    return prepare
