"""The counters from which tables take their ids, read and raised in the same way in both databases."""

from collections.abc import Mapping

from django.db import connection

# These tables' ids reach no client, and have only 32 bits.
_LIBRARY_TABLES = ("auth_", "axes_", "django_")

_READ_SQLITE = """
    SELECT tables.name, max(counters.seq)
    FROM sqlite_master AS tables LEFT JOIN sqlite_sequence AS counters ON counters.name = tables.name
    WHERE tables.type = 'table' AND tables.sql LIKE '%AUTOINCREMENT%'
    GROUP BY tables.name
"""
_READ_POSTGRESQL = """
    SELECT tables.relname, pg_sequence_last_value(counters.seqrelid)
    FROM pg_sequence AS counters
    JOIN pg_depend AS link ON link.classid = 'pg_class'::regclass AND link.objid = counters.seqrelid
    JOIN pg_class AS tables ON link.refclassid = 'pg_class'::regclass AND link.refobjid = tables.oid
    WHERE pg_table_is_visible(tables.oid) AND has_sequence_privilege(counters.seqrelid, 'SELECT, USAGE')
"""


def last_ids() -> dict[str, int]:
    """Return the last id that each table has issued, or 0. The row that had it may be gone."""
    query = _READ_POSTGRESQL
    if connection.vendor == "sqlite":
        query = _READ_SQLITE
        if not connection.introspection.table_names():  # sqlite_sequence comes with the first table
            return {}
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {table: last_id or 0 for table, last_id in cursor.fetchall()}


def reaches_clients(table: str) -> bool:
    """Return whether a page or the API may show this table's ids."""
    return not table.startswith(_LIBRARY_TABLES)


def raise_to(wanted: Mapping[str, int]) -> None:
    """Make each of these tables issue only ids above its number. No counter is ever lowered."""
    for table, last_id in last_ids().items():
        if wanted.get(table, 0) > last_id:
            _set(table, wanted[table])


def _set(table: str, last_id: int) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            (sequence,) = connection.introspection.get_sequences(cursor, table)
            cursor.execute("SELECT setval(%s, %s)", [connection.ops.quote_name(sequence["name"]), last_id])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last_id])
