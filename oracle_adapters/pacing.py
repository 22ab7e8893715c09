"""When to try again, how fast to go, and when to give up."""

import asyncio
import logging
import random
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from typing import TypeVar

from oracle_adapters.protocol import OracleError
from oracle_adapters.transport import UnreachableError

log = logging.getLogger(__name__)
T = TypeVar("T")

LONGEST_REST = 60.0
_FIRST_DELAY = 0.1
_LONGEST_RECONNECT_DELAY = 3.0
_FIRST_CONTACT_SECONDS = 5.0
_MOST_SKIPS_IN_A_ROW = 9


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
    """Spaces out queries to `rate` a second (None: no limit), and rests an oracle that is unavailable."""

    def __init__(self, rate: float | None) -> None:
        self._interval = 0.0 if rate is None else 1 / rate
        self._next_turn = 0.0
        self._rest_ends = 0.0
        self._rests = backoff(LONGEST_REST)

    def delay(self) -> float:
        """Seconds until the next query may start."""
        return max(self._next_turn, self._rest_ends) - time.monotonic()

    def note_start(self) -> None:
        self._next_turn = time.monotonic() + self._interval

    def note_success(self) -> None:
        self._rests = backoff(LONGEST_REST)

    def rest(self, at_least: float) -> None:
        now = time.monotonic()
        # Queries under way tend to fail together, which is one failure and not several in a row.
        own_choice = 0.0 if now < self._rest_ends else next(self._rests)
        self._rest_ends = max(self._rest_ends, now + max(at_least, own_choice))


class SkipWatch:
    """Stops an adapter that only skips: the fault is then in its set-up, and each skip is for good."""

    def __init__(self) -> None:
        self._in_a_row = 0

    def note_success(self) -> None:
        self._in_a_row = 0

    def note_skip(self, reason: str, *, quietly: bool = False) -> None:
        self._in_a_row += 1
        if self._in_a_row > _MOST_SKIPS_IN_A_ROW:
            raise OracleError(f"{self._in_a_row} queries in a row came to nothing. The last: {reason}")
        if not quietly:
            log.warning("Skipping a pair: %s", reason)


async def wait_for(event: asyncio.Event, seconds: float | None) -> None:
    """Sleep until the event is set, but no longer than `seconds`."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
