"""The connections to whichever server is the primary now."""

import asyncio
import time

from redis import exceptions
from redis.asyncio import BlockingConnectionPool, Redis
from redis.asyncio.retry import Retry
from redis.backoff import NoBackoff

from samewise.errors import InputError

CONNECTIONS = 32
CONNECT_SECONDS = 1
REDIAL_SECONDS = 0.25
"""The address may go on naming a replica for a while, so it is not tried more often than this."""
RETIRE_SECONDS = 5
"""Longer than a call may take."""

# Redis 6.2 wraps a script's error in other text, so the code need not come first.
_DEMOTED = ("READONLY ", "MASTERDOWN ", "UNBLOCKED ", "WAIT cannot be used with")


class Primary:
    def __init__(self, url: str) -> None:
        self._url = url
        self.redis = _dial(url)
        self._redialled_at = -REDIAL_SECONDS
        self._retiring: set[asyncio.Task[None]] = set()

    def leave(self, demoted: Redis) -> None:
        """Give up all of a client's connections: an idle one would go on reading from the old server."""
        if demoted is self.redis and time.monotonic() - self._redialled_at >= REDIAL_SECONDS:
            self.redis, self._redialled_at = _dial(self._url), time.monotonic()
            self._retiring.add(task := asyncio.create_task(_retire(demoted)))
            task.add_done_callback(self._retiring.discard)

    async def close(self) -> None:
        await self.redis.aclose()
        for task in self._retiring:
            task.cancel()
        await asyncio.gather(*self._retiring, return_exceptions=True)


def is_demotion(reply: object) -> bool:
    """Whether a reply shows that the server is a replica."""
    if not isinstance(reply, exceptions.ResponseError):
        return False
    # Our own refusals can quote a user's text.
    text = "" if str(reply).startswith("SAMEWISE ") else str(reply)
    codes = exceptions.ReadOnlyError | exceptions.MasterDownError
    return isinstance(reply, codes) or any(sign in text for sign in _DEMOTED)


async def _retire(client: Redis) -> None:
    try:
        await asyncio.sleep(RETIRE_SECONDS)
    finally:
        await asyncio.gather(client.aclose(), return_exceptions=True)


def _dial(url: str) -> Redis:
    try:
        pool = BlockingConnectionPool.from_url(
            url,
            max_connections=CONNECTIONS,
            timeout=None,
            socket_connect_timeout=CONNECT_SECONDS,
            # Calls have one deadline of their own. The library's costs a task for each command, and on
            # Python 3.11 it can swallow a cancellation.
            socket_timeout=None,
            protocol=2,
            # One more try covers a connection that a restart closed. Every script is safe to run twice.
            retry=Retry(NoBackoff(), 1, supported_errors=(exceptions.ConnectionError,)),
        )
        pool.make_connection()  # type: ignore[no-untyped-call]  # It opens nothing, but checks the options.
    except (ValueError, TypeError, exceptions.RedisError):
        # The library's message may quote the password.
        raise InputError(
            "must look like redis://HOST:PORT, rediss://... or unix://PATH, with known options", "Redis URL"
        ) from None
    return Redis.from_pool(pool)
