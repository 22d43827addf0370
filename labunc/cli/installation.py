"""What a subcommand does before it touches the database."""

import os

import django


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "labunc.settings")
    django.setup()


def migrate() -> None:
    from labunc.backup import locks
    from labunc.backup.upgrading import upgrade

    with locks.maintenance():
        upgrade()
