"""The register as a Django app. It loads the glassware catalogue after each migration."""

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from budgets.register.catalogue import load_catalogue


class RegisterConfig(AppConfig):
    name = "budgets.register"

    def ready(self) -> None:
        post_migrate.connect(load_catalogue, sender=self)
