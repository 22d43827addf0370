"""Rate limits, counted in the process's memory: they cost a request a microsecond, and hold while Redis is away."""

import threading
import time
from collections import OrderedDict
from collections.abc import Hashable

REMEMBERED = 10_000


class Allowance:
    """So many a minute for each key: all at once if need be, and from then on evenly."""

    def __init__(self, a_minute: int) -> None:
        self.interval = 60 / a_minute
        self._whole_at: OrderedDict[Hashable, float] = OrderedDict()  # when a key has all of it back
        self._lock = threading.Lock()

    def wait(self, key: Hashable) -> float:
        """The seconds until this key may have another; 0 if it may now."""
        now = time.monotonic()
        return max(0, self._whole_at.get(key, now) - now + self.interval - 60)

    def spend(self, key: Hashable) -> None:
        with self._lock:
            self._whole_at[key] = max(self._whole_at.pop(key, 0), time.monotonic()) + self.interval
            if len(self._whole_at) > REMEMBERED:
                self._whole_at.popitem(last=False)
