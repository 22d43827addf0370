"""Failures of the machine, not of the request: what to tell whoever meets one, on a page or at a command."""

import errno
import sqlite3
from collections.abc import Iterator

import psycopg

DISK_FULL = "The disk is full, so nothing was saved. Free some space, then try again."
DISK_FAILED = "The disk is full or failing. Free some space, or check the disk, then try again."
UNREACHABLE = "The database cannot be reached. Try again in a moment; if it lasts, check that it is running."
BUSY = "The database is too busy, so nothing was saved. Try again in a moment."
READ_ONLY = "The database cannot be written to, so nothing was saved. Check its permissions."
UNOPENED = "The database file cannot be opened. Check the data folder and its permissions."
DAMAGED = "The database file is damaged. Stop labunc, move the data folder aside, and restore a backup."

_SQLITE = {
    sqlite3.SQLITE_FULL: DISK_FULL,
    sqlite3.SQLITE_IOERR: DISK_FAILED,  # also how SQLite reports a quota
    sqlite3.SQLITE_BUSY: BUSY,
    sqlite3.SQLITE_READONLY: READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: UNOPENED,
    sqlite3.SQLITE_CORRUPT: DAMAGED,
    sqlite3.SQLITE_NOTADB: DAMAGED,
}
# By the beginning of the SQLSTATE; the first that fits.
_POSTGRESQL = {
    "53100": DISK_FULL,
    "58030": DISK_FAILED,
    "25006": READ_ONLY,
    "53": BUSY,
    "40P01": BUSY,
    "08": UNREACHABLE,
    "57P": UNREACHABLE,
}


def outage(error: BaseException | None) -> str | None:
    """Return what to tell the user if the database or the disk caused this error, and None for a bug."""
    for cause in _causes(error):
        message = _outage_message(cause)
        if message:
            return message
    return None


def first_cause(error: BaseException) -> str:
    """Return, on one line, what the driver or the system said of an outage; or else the error's own message."""
    reported = error
    for cause in _causes(error):
        if _outage_message(cause):
            reported = cause
            break
    return " ".join(str(reported).split())


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _outage_message(error: BaseException) -> str | None:
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return DISK_FULL
    if isinstance(error, sqlite3.Error):
        primary_code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits only refine it
        return _SQLITE.get(primary_code)
    if isinstance(error, psycopg.Error) and error.sqlstate:
        for code, message in _POSTGRESQL.items():
            if error.sqlstate.startswith(code):
                return message
        return None
    # A connection that failed or was lost has no SQLSTATE, since no server answered.
    if isinstance(error, psycopg.OperationalError):
        return UNREACHABLE
    return None
