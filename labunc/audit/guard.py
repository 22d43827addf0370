"""The triggers that make the audit trail append-only in the database itself.

SQLite loses a table's triggers when a migration rebuilds it, so they are put in place after every migration.
"""

from django.db.backends.base.base import BaseDatabaseWrapper

TABLE = "audit_entry"
_REFUSAL = "The audit trail cannot be changed."


def guard_sql(vendor: str) -> list[str]:
    """Return the statements that create the triggers. They can be run again."""
    if vendor == "postgresql":
        return [
            f"CREATE OR REPLACE FUNCTION {TABLE}_refuse() RETURNS trigger LANGUAGE plpgsql "
            f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$",
            f"CREATE OR REPLACE TRIGGER {TABLE}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {TABLE} "
            f"FOR EACH STATEMENT EXECUTE FUNCTION {TABLE}_refuse()",
        ]
    refuse = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    return [
        f"CREATE TRIGGER IF NOT EXISTS {TABLE}_no_update BEFORE UPDATE ON {TABLE} {refuse}",
        f"CREATE TRIGGER IF NOT EXISTS {TABLE}_no_delete BEFORE DELETE ON {TABLE} {refuse}",
        # INSERT OR REPLACE deletes without firing the trigger above.
        f"CREATE TRIGGER IF NOT EXISTS {TABLE}_no_replace BEFORE INSERT ON {TABLE} "
        f"WHEN EXISTS (SELECT 1 FROM {TABLE} WHERE id = NEW.id) {refuse}",
    ]


def unguard_sql(vendor: str) -> list[str]:
    """Return the statements that drop the triggers: for emptying the whole database, and nothing less."""
    if vendor == "postgresql":
        return [f"DROP TRIGGER IF EXISTS {TABLE}_append_only ON {TABLE}"]
    return [f"DROP TRIGGER IF EXISTS {TABLE}_no_{change}" for change in ("update", "delete", "replace")]


def guard(connection: BaseDatabaseWrapper) -> None:
    """Create the triggers, if the audit table exists."""
    if TABLE in connection.introspection.table_names():
        with connection.cursor() as cursor:
            for statement in guard_sql(connection.vendor):
                cursor.execute(statement)
