"""The database's tables: which release made them, and moving them to another release's."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

Migration = tuple[str, str]  # an app's label, and the migration's name


def applied() -> list[Migration]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Iterable[Migration]) -> list[Migration]:
    """Those that this release does not have, which means that a later one made them."""
    on_disk = MigrationLoader(None).disk_migrations
    known = {*on_disk, *(replaced for migration in on_disk.values() for replaced in migration.replaces)}
    return [migration for migration in migrations if migration not in known]


def is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def present_models() -> list[type[models.Model]]:
    """The models as the applied migrations left them, which before an upgrade is not as the code has them."""
    loader = MigrationLoader(connection)
    state = loader.project_state([node for node in loader.applied_migrations if node in loader.graph.nodes])
    every = state.apps.get_models(include_auto_created=True)
    with_tables = (model for model in every if model._meta.managed and not model._meta.proxy)
    return sorted(with_tables, key=lambda model: model._meta.db_table)


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Both databases can roll changed tables back. SQLite must be told first to leave its references unchecked."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def migrate_to(migrations: Iterable[Migration]) -> None:
    """Make empty tables as an earlier release had them."""
    executor = MigrationExecutor(connection, _settle)
    on_disk = sorted(migration for migration in migrations if migration in executor.loader.disk_migrations)
    last_of_each_app = dict(on_disk)
    executor.migrate(list(last_of_each_app.items()))


def migrate() -> None:
    executor = MigrationExecutor(connection, _settle)
    executor.migrate(executor.loader.graph.leaf_nodes())
    call_command("migrate", verbosity=0, interactive=False)  # for what follows it: triggers, types, the catalogue


def drop_tables() -> None:
    """Also those of a later release, but none that belong to something else."""
    prefixes = ("django_", *{f"{app}_" for app, _ in applied()})
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(prefixes):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _settle(action: str, *_: object) -> None:
    """PostgreSQL alters no table whose references still wait to be checked at the commit."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()
