"""The audit app's configuration."""

from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate

from labunc.audit.guard import guard


def _install_triggers(using: str, **_: object) -> None:
    guard(connections[using])


class AuditConfig(AppConfig):
    """Installs the append-only triggers after every migration."""

    name = "labunc.audit"

    def ready(self) -> None:
        post_migrate.connect(_install_triggers, sender=self)
