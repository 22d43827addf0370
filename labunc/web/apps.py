"""The web app's configuration."""

from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class WebConfig(AppConfig):
    """Registers every calculation, and imports each app's hooks.py, when Django starts."""

    name = "labunc.web"

    def ready(self) -> None:
        import_module("labunc.calculations")
        autodiscover_modules("hooks")
