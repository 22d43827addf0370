"""Locks between the processes that share a data folder.

Each is an empty SQLite file. SQLite's locking works on Windows too, and ends with the process however that ends.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings

_FOR_EVER = 24 * 3600


@contextmanager
def maintenance() -> Iterator[None]:
    """One process at a time migrates, restores or starts to serve. The others wait."""
    with closing(_open("maintenance.lock", _FOR_EVER)) as lock:
        _take(lock)
        yield


@contextmanager
def serving() -> Iterator[None]:
    """Any number of servers can hold this."""
    with closing(_open("serving.lock", _FOR_EVER)) as lock:
        lock.execute("BEGIN")
        lock.execute("SELECT * FROM sqlite_master").fetchall()
        yield


def is_served() -> bool:
    """Ask under `maintenance`, so that no server can start before the answer is used."""
    with closing(_open("serving.lock", 0)) as lock:
        try:
            _take(lock)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            return True
    return False


def _open(name: str, patience: float) -> sqlite3.Connection:
    return sqlite3.connect(settings.DATA_DIR / name, timeout=patience, isolation_level=None)


def _take(lock: sqlite3.Connection) -> None:
    lock.execute("PRAGMA journal_mode=OFF")  # nothing is written, so it works on a full disk too
    lock.execute("BEGIN EXCLUSIVE")
