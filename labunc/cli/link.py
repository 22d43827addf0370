from argparse import Namespace

from django.conf import settings

from labunc.cli.installation import migrate, start_django
from labunc.errors import Conflict


def run(options: Namespace) -> None:
    start_django()
    migrate()
    from labunc.accounts.services import setup_path

    if not (path := setup_path()):
        raise Conflict("The link has been used. If no administrator can sign in, use `labunc admin NAME`.")
    print(f"{settings.PUBLIC_URL or 'http://127.0.0.1:8000'}{path}")
