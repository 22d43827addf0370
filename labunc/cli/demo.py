"""`labunc demo`: an example laboratory, in a data folder of its own."""

import os
from argparse import Namespace
from pathlib import Path

from django.conf import settings

from labunc.backup import locks
from labunc.cli.installation import start_django
from labunc.cli.serve import serving
from labunc.errors import Conflict


def run(options: Namespace) -> None:
    """Build the example laboratory if it is not there, and serve it until stopped."""
    os.environ["DJANGO_SETTINGS_MODULE"] = "labunc.demo.settings"
    start_django()
    from labunc.demo.views import entrance

    with serving("127.0.0.1", options.port, lambda: _prepare(options.reset)) as address:
        print(f"The example laboratory is running (Ctrl+C stops it). Its data is in {settings.DATA_DIR}")
        print(f"Sign in with this link: {address}{entrance()}")


def _prepare(reset: bool) -> None:
    from labunc.backup.upgrading import upgrade
    from labunc.demo.laboratory import build_example, is_empty
    from labunc.selfcheck.services import start

    if reset:
        if locks.is_served():
            raise Conflict("The example laboratory is running. Stop it before you reset it.")
        for suffix in ("", "-wal", "-shm"):
            Path(f"{settings.DATABASES['default']['NAME']}{suffix}").unlink(missing_ok=True)
    upgrade()
    if is_empty():
        print("Building the example laboratory…")
        staff = build_example()
        start(staff.qa)  # the worker runs the self-check while the visitor looks around
