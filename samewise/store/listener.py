"""Hearing from the scripts. One subscription serves all of a process's long polls."""

import asyncio
from collections import defaultdict, deque
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress

from samewise.store.connection import Connection, translated_errors
from samewise.store.errors import StoreUnavailable
from samewise.store.layout import WORK_CHANNEL
from samewise.store.pipelining import REPLY_SECONDS

RECONNECT_SECONDS = 0.5
QUIET_SECONDS = 10
FIRST_TO_HEAR = 16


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
    """Wakes a project's long polls when it has news: a few at first, and each of those wakes the next.

    So a thousand polls do not all run the lease script for the sake of ten pairs.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._waiting: defaultdict[str, dict[asyncio.Event, None]] = defaultdict(dict)
        self._untold: dict[str, deque[asyncio.Event]] = {}
        self._task: asyncio.Task[None] | None = None
        self.ended = False

    @contextmanager
    def watch(self, project: str) -> Iterator[asyncio.Event]:
        """Yield an event that is set when there is news. Those who have waited longest hear first."""
        if self._task is None:
            self._task = asyncio.create_task(self._listen())
        news = asyncio.Event()
        self._waiting[project][news] = None
        try:
            yield news
        finally:
            del self._waiting[project][news]
            self.pass_on(project)
            if not self._waiting[project]:
                del self._waiting[project]
                self._untold.pop(project, None)

    def pass_on(self, project: str) -> None:
        """Tell the next poll that has not heard the latest news."""
        untold = self._untold.get(project)
        while untold:
            if (news := untold.popleft()) in self._waiting[project] and not news.is_set():
                news.set()
                break

    def untold(self, project: str) -> deque[asyncio.Event]:
        """Return the polls yet to hear the latest news. Clear it if nothing is left of that news."""
        return self._untold.get(project, deque())

    def end(self) -> None:
        self.ended = True
        for polls in self._waiting.values():
            for news in polls:
                news.set()

    async def close(self) -> None:
        self.end()
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _listen(self) -> None:
        async for project in subscribe(self._connection, WORK_CHANNEL):
            for name in list(self._waiting) if project is None else self._waiting.keys() & {project}:
                self._untold[name] = deque(self._waiting[name])
                for _ in range(FIRST_TO_HEAR):
                    self.pass_on(name)
