"""`labunc link`: the one-time link that creates the first administrator."""

from argparse import Namespace

from django.conf import settings

from labunc.cli.installation import migrate, start_django
from labunc.errors import Conflict


def run(options: Namespace) -> None:
    """Print the link, unless it has been used."""
    start_django()
    migrate()
    from labunc.accounts.services import setup_path

    path = setup_path()
    if not path:
        raise Conflict("The link has been used. If no administrator can sign in, use `labunc admin NAME`.")
    print(f"{settings.PUBLIC_URL or 'http://127.0.0.1:8000'}{path}")
