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
    """Hold the lock for migrating, restoring or starting to serve. Other processes wait for it."""
    with closing(_open("maintenance.lock", _FOR_EVER)) as lock:
        _lock_exclusively(lock)
        yield


@contextmanager
def serving() -> Iterator[None]:
    """Hold the shared lock that says a server is running. Any number of servers can hold it."""
    with closing(_open("serving.lock", _FOR_EVER)) as lock:
        lock.execute("BEGIN")
        lock.execute("SELECT * FROM sqlite_master").fetchall()  # a read takes SQLite's shared lock
        yield


def is_served() -> bool:
    """Return whether a server is running on this data folder.

    Ask under `maintenance`, so that no server can start before the answer is used.
    """
    with closing(_open("serving.lock", 0)) as lock:
        try:
            _lock_exclusively(lock)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            return True
    return False


def _open(name: str, timeout: float) -> sqlite3.Connection:
    return sqlite3.connect(settings.DATA_DIR / name, timeout=timeout, isolation_level=None)


def _lock_exclusively(lock: sqlite3.Connection) -> None:
    lock.execute("PRAGMA journal_mode=OFF")  # nothing is written, so it works on a full disk too
    lock.execute("BEGIN EXCLUSIVE")
