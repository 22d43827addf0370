"""`labunc token`: an API token, from the console."""

from argparse import Namespace

from labunc.calc.refusal import Refusal
from labunc.cli.installation import migrate, start_django


def run(options: Namespace) -> None:
    """Create the account if it is new, and print a new token."""
    if not 1 <= options.days <= 3650:
        raise Refusal("--days", "Must be from 1 to 3650.")
    start_django()
    migrate()
    from labunc.accounts.roles import Role
    from labunc.accounts.services import issue_token_at_console

    print(issue_token_at_console(options.name, Role(options.role), options.days))
