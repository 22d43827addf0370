from django.apps import AppConfig
from django.db import connections
from django.db.models.signals import post_migrate

from labunc.audit.guard import guard


def _guard(using: str, **_: object) -> None:
    guard(connections[using])


class AuditConfig(AppConfig):
    name = "labunc.audit"

    def ready(self) -> None:
        post_migrate.connect(_guard, sender=self)
