"""A limit on each caller's request rate, within one service process."""

import time
from collections.abc import Callable


class Throttle:
    """A token bucket for each caller, kept as the time at which it will be full again."""

    def __init__(self, per_second: float, burst: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._interval = 1 / per_second
        self._window = burst / per_second
        self._clock = clock
        self._full_at: dict[str, float] = {}
        self._swept_at = clock()

    def admits(self, caller: str) -> bool:
        now = self._clock()
        if now - self._swept_at > self._window:
            self._full_at = {name: full_at for name, full_at in self._full_at.items() if full_at > now}
            self._swept_at = now
        full_at = max(self._full_at.get(caller, now), now) + self._interval
        if full_at - now > self._window:
            return False
        self._full_at[caller] = full_at
        return True
