"""Hearing from the scripts. One subscription serves all of a process's long polls."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress

from samewise.store.connection import Connection, translated_errors
from samewise.store.errors import StoreUnavailable
from samewise.store.layout import WORK_CHANNEL
from samewise.store.pipelining import REPLY_SECONDS

RECONNECT_SECONDS = 0.5
QUIET_SECONDS = 10


async def subscribe(connection: Connection, channel: str) -> AsyncIterator[str | None]:
    """Yield a channel's messages for ever, and None wherever some may have been missed."""
    while True:
        with suppress(StoreUnavailable), translated_errors():
            async with connection.redis.pubsub() as subscription:
                async with asyncio.timeout(REPLY_SECONDS):
                    await subscription.subscribe(channel)
                while True:
                    message = await subscription.get_message(timeout=QUIET_SECONDS)
                    if message is None:
                        await subscription.ping()
                    elif message["type"] != "pong":
                        yield message["data"].decode() if message["type"] == "message" else None
        yield None
        await asyncio.sleep(RECONNECT_SECONDS)


class Listener:
    """Wakes the long polls of a project when it has something new for them."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._waiting: defaultdict[str, dict[asyncio.Event, None]] = defaultdict(dict)
        self._task: asyncio.Task[None] | None = None
        self.ended = False

    @contextmanager
    def watch(self, project: str) -> Iterator[asyncio.Event]:
        """Yield an event that is set at each piece of news. Those who have waited longest hear first."""
        if self._task is None:
            self._task = asyncio.create_task(self._listen())
        news = asyncio.Event()
        self._waiting[project][news] = None
        try:
            yield news
        finally:
            del self._waiting[project][news]
            if not self._waiting[project]:
                del self._waiting[project]

    def end(self) -> None:
        self.ended = True
        self._wake(None)

    async def close(self) -> None:
        self.end()
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _listen(self) -> None:
        async for project in subscribe(self._connection, WORK_CHANNEL):
            self._wake(project)

    def _wake(self, project: str | None) -> None:
        for name in self._waiting if project is None else [project]:
            for news in self._waiting.get(name, ()):
                news.set()
