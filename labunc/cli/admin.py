"""`labunc admin`: the way back in when no administrator can sign in."""

import sys
from argparse import Namespace
from getpass import getpass

from labunc.calc.refusal import Refusal
from labunc.cli.installation import migrate, start_django


def run(options: Namespace) -> None:
    """Make an account an administrator, with a new password."""
    password = _ask_for_password()
    start_django()
    migrate()
    from labunc.accounts.services import make_administrator_at_console

    account = make_administrator_at_console(options.name, password)
    print(f"{account.username} can now sign in as an administrator.")


def _ask_for_password() -> str:
    """Return the new password. It is never an argument, which other users of the computer can see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("New password: ")
    if getpass("Once more: ") != password:
        raise Refusal("", "The two passwords differ.")
    return password
