"""What storing results asks of PostgreSQL in particular."""

from collections.abc import Sequence
from operator import itemgetter

from django.db import connection
from pydantic_core import to_json

from compliance.models import Posting, Result

_POSTING_LOCK = 0x6C61_6275_6E63  # any number that nothing else in the database locks
_COPIED_FROM = 10  # rows; for fewer, the second query costs more than COPY saves


def take_turn() -> None:
    """One writer of results at a time, until its transaction ends, as SQLite has anyway.

    Overlapping batches then cannot deadlock, and ids rise in the order of commits, which paging relies on.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_POSTING_LOCK])


def insert(posting: Posting, results: Sequence[Result]) -> None:
    """Like `bulk_create`, which for a large batch takes as long as judging it."""
    for result in results:
        result.relate(posting=posting)
    if connection.vendor != "postgresql" or len(results) < _COPIED_FROM:
        Result.objects.bulk_create(results)
        return
    fields = [field for field in Result._meta.concrete_fields if not field.primary_key]
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    values_of = itemgetter(*(field.attname for field in fields))
    statement = f"COPY {Result._meta.db_table} ({columns}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for result in results:
            cells = values_of(vars(result))
            copy.write_row([to_json(cell).decode() if type(cell) is dict else cell for cell in cells])
    for result, pk in zip(results, sorted(posting.results.values_list("pk", flat=True)), strict=True):
        result.id, result._state.adding = pk, False
