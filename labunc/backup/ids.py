"""Where ids go on after a restore, so that none is issued twice.

A backup cannot say what was issued after it was made, and the installation that knew may be lost. All that two
installations still share is the time. So a restored one goes on from a number that rises with the clock, faster than
a laboratory uses ids up.
"""

from datetime import UTC, datetime

from labunc.backup import counters
from labunc.backup.archive import Manifest

# Installations of different releases must agree on these two, so they never change.
EPOCH = datetime(2026, 1, 1, tzinfo=UTC)
IDS_A_SECOND = 4  # 345,600 a day, which reaches 2**31 in January 2043

RESERVE = 1_000_000  # for a burst of posts after a backup whose ids were level with the clock, or ahead of it
LARGEST_FLOOR = 10**15  # far enough below 2**53, the last whole number that JavaScript holds exactly


def clock_floor(now: datetime) -> int:
    """Return the number that no installation has reached by this time, unless it outran the clock."""
    return _ids_between(EPOCH, now)


def floor_after(backup: Manifest, now: datetime) -> int:
    """Return a number above the ids that were issued in this backup, and since it was made."""
    now = max(now, backup.made_at)  # this computer's clock may be behind
    last_ids = [table.last_id or 0 for name, table in backup.tables.items() if counters.reaches_clients(name)]
    since_backup = RESERVE + _ids_between(backup.made_at, now)
    return max(clock_floor(now), max(last_ids, default=0) + since_backup)


def _ids_between(start: datetime, end: datetime) -> int:
    seconds = (end - start).total_seconds()
    return int(seconds * IDS_A_SECOND)
