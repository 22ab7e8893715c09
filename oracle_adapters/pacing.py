"""When to try again, and how fast to go."""

import asyncio
import logging
import random
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from oracle_adapters.transport import UnreachableError

log = logging.getLogger(__name__)
T = TypeVar("T")

_FIRST_DELAY = 0.1
_LONGEST_RECONNECT_DELAY = 3.0
_FIRST_CONTACT_SECONDS = 5.0


def backoff(longest: float) -> Iterator[float]:
    """Delays that double up to `longest`, jittered so that many clients do not return in step."""
    delay = _FIRST_DELAY
    while True:
        yield delay * random.uniform(0.5, 1)
        delay = min(2 * delay, longest)


class Retrier:
    """Sits out any outage of a server that has answered before.

    One that has never answered is more likely a wrong address, so that is reported after a few seconds.
    """

    def __init__(self) -> None:
        self._give_up_at: float | None = time.monotonic() + _FIRST_CONTACT_SECONDS
        self._away = False

    async def __call__(self, request: Callable[[], Awaitable[T]]) -> T:
        delays = backoff(_LONGEST_RECONNECT_DELAY)
        while True:
            try:
                reply = await request()
            except UnreachableError as error:
                if self._give_up_at is not None and time.monotonic() > self._give_up_at:
                    raise
                if not self._away:
                    log.warning("Waiting for the server: %s", error)
                self._away = True
                await asyncio.sleep(next(delays))
            else:
                if self._away:
                    log.warning("The server is back.")
                self._away, self._give_up_at = False, None
                return reply


class Throttle:
    """Spaces out queries to `rate` a second (None: no limit), and holds them all back on request."""

    def __init__(self, rate: float | None) -> None:
        self._interval = 0.0 if rate is None else 1 / rate
        self._next_turn = 0.0

    def hold(self, seconds: float) -> None:
        self._next_turn = max(self._next_turn, time.monotonic() + seconds)

    def delay(self) -> float:
        """Seconds until the next query may start."""
        return self._next_turn - time.monotonic()

    def count_query(self) -> None:
        self.hold(self._interval)


async def wait_for(event: asyncio.Event, seconds: float | None) -> None:
    """Sleep until the event is set, but no longer than `seconds`."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
