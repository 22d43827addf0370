"""Bringing a backup back: into tables as they were when it was made, which are then migrated."""

from pathlib import Path
from typing import NamedTuple

from django.contrib.contenttypes.models import ContentType
from django.db import DataError, IntegrityError, connection

from labunc.accounts.models import Account
from labunc.audit import trail
from labunc.audit.models import Entry
from labunc.backup import locks, schema
from labunc.backup.archive import Manifest, Reader
from labunc.backup.saving import keep_copy
from labunc.backup.tables import Table
from labunc.calc.refusal import Refusal
from labunc.errors import Conflict
from labunc.laboratory.models import Laboratory
from labunc.outages import first_cause


class Restored(NamedTuple):
    manifest: Manifest
    copy: Path | None  # of what was overwritten


def restore(path: Path, overwrite: bool = False) -> Restored:
    with path.open("rb") as file, locks.maintenance():
        backup, has_data = Reader(path, file), _has_data()
        if has_data and not overwrite:
            raise Conflict("This installation already holds data. To replace it with the backup, add --overwrite.")
        if locks.is_served() or _has_other_clients():
            raise Conflict("labunc is running on this database. Stop the server and the workers, then restore.")
        # A later release's tables are beyond this one, which must still be able to go back to its own backup.
        copy = keep_copy("restore") if has_data and not schema.unknown(schema.applied()) else None
        try:
            with schema.all_or_nothing():
                _replace_everything(backup)
                trail.record(None, "restored a backup", Laboratory.current(), reason=_origin(path, backup.manifest))
        except (DataError, IntegrityError) as error:
            raise Refusal("", f"This database refuses a row, so nothing was changed: {first_cause(error)}") from None
    return Restored(backup.manifest, copy)


def _replace_everything(backup: Reader) -> None:
    schema.drop_tables()
    schema.migrate_to(backup.manifest.migrations)
    tables = [Table(model) for model in schema.present_models()]
    listed = backup.manifest.tables
    if {t.name: set(t.columns) for t in tables} != {name: set(t.columns) for name, t in listed.items()}:
        raise Refusal("", "The backup's tables are not those of any release up to this one. Nothing was changed.")
    for table in tables:
        table.fill(listed[table.name].columns, backup.rows(table.name))
        if last_id := listed[table.name].last_id:
            table.continue_after(last_id)
    connection.check_constraints()
    ContentType.objects.clear_cache()
    schema.migrate()


def _has_data() -> bool:
    """Whatever a laboratory enters is audited. What a new installation starts with is not."""
    present = connection.introspection.table_names()
    return any(model._meta.db_table in present and model._default_manager.exists() for model in (Account, Entry))


def _has_other_clients() -> bool:
    if connection.vendor != "postgresql":
        return False
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid() "
            "AND application_name = 'labunc'"
        )
        return cursor.fetchone() is not None


def _origin(path: Path, manifest: Manifest) -> str:
    name = path.name.encode(errors="replace").decode()
    return f"{name}, made {manifest.made_at:%Y-%m-%d %H:%M:%S} UTC by labunc {manifest.software_version}"
