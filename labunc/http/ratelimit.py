"""Token-bucket rate limiting.

The counts are in the process's memory, so they cost a request a microsecond and hold while Redis is away.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Hashable

MAX_KEYS = 10_000  # beyond this, the key that was used longest ago is forgotten


class TokenBucket:
    """Allows N requests a minute for each key, in bursts of up to N."""

    def __init__(self, per_minute: int) -> None:
        self.interval = 60 / per_minute  # seconds until one request is given back
        self._full_at: OrderedDict[Hashable, float] = OrderedDict()  # when each key's bucket is full again
        self._lock = threading.Lock()

    def wait(self, key: Hashable) -> float:
        """Return the seconds until this key may make another request; 0 if it may now."""
        now = time.monotonic()
        until_full = self._full_at.get(key, now) - now
        # An empty bucket takes a minute to fill.
        return max(0, until_full + self.interval - 60)

    def spend(self, key: Hashable) -> None:
        """Count one request against this key."""
        with self._lock:
            full_at = self._full_at.pop(key, 0)  # and put back last, so that the keys stay in order of use
            self._full_at[key] = max(full_at, time.monotonic()) + self.interval
            if len(self._full_at) > MAX_KEYS:
                self._full_at.popitem(last=False)
