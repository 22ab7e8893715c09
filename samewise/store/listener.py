"""Hearing from the scripts. One subscription serves all of a process's long polls."""

import asyncio
import random
from collections import defaultdict, deque
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count

from samewise.store.connection import Connection
from samewise.store.errors import StoreUnavailable
from samewise.store.failures import translated_errors
from samewise.store.layout import WORK_CHANNEL
from samewise.store.pipelining import REPLY_SECONDS

RECONNECT_SECONDS = 0.5
QUIET_SECONDS = 10
FIRST_TO_HEAR = 16


async def subscribe(connection: Connection, channel: str) -> AsyncIterator[str | None]:
    """Yield a channel's messages for ever, and None wherever some may have been missed."""
    # Every node of a cluster hears every message, so any will do, and the next one if it fails.
    for attempt in count(random.randrange(2**16)):
        with suppress(StoreUnavailable), translated_errors():
            servers = await connection.servers()
            server = servers[attempt % len(servers)]
            client = server.redis
            async with client.pubsub() as subscription:
                async with asyncio.timeout(REPLY_SECONDS):
                    await subscription.subscribe(channel)
                while client is server.redis and connection.uses(server):
                    message = await subscription.get_message(timeout=QUIET_SECONDS)
                    if message is None:
                        await subscription.ping()
                    elif message["type"] != "pong":
                        yield message["data"].decode() if message["type"] == "message" else None
        yield None
        await asyncio.sleep(RECONNECT_SECONDS)


class Line:
    """The long polls for one oracle of a project. A few hear news at first, and each tells the next.

    So a thousand polls do not all run the lease script for the sake of ten pairs.
    """

    def __init__(self) -> None:
        self.waiting: dict[asyncio.Event, None] = {}
        self.untold: deque[asyncio.Event] = deque()
        """Those yet to hear the latest news. Clear it if nothing is left of that news."""

    def announce(self) -> None:
        """Those who have waited longest hear first."""
        self.untold = deque(self.waiting)
        for _ in range(FIRST_TO_HEAR):
            self.pass_on()

    def pass_on(self) -> None:
        while self.untold:
            if (news := self.untold.popleft()) in self.waiting and not news.is_set():
                news.set()
                break


class Listener:
    """Wakes a project's long polls when it has news."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._lines: defaultdict[str, defaultdict[str | None, Line]] = defaultdict(lambda: defaultdict(Line))
        self._task: asyncio.Task[None] | None = None
        self.ended = False

    @contextmanager
    def watch(self, project: str, oracle: str | None) -> Iterator[tuple[Line, asyncio.Event]]:
        """Join a line, with an event that is set when there is news."""
        if self._task is None:
            self._task = asyncio.create_task(self._listen())
        lines, news = self._lines[project], asyncio.Event()
        line = lines[oracle]
        line.waiting[news] = None
        try:
            yield line, news
        finally:
            del line.waiting[news]
            line.pass_on()
            if not line.waiting:
                del lines[oracle]
            if not lines:
                del self._lines[project]

    def end(self) -> None:
        self.ended = True
        for line in self._lines_of(self._lines):
            for news in line.waiting:
                news.set()

    async def close(self) -> None:
        self.end()
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def _listen(self) -> None:
        async for project in subscribe(self._connection, WORK_CHANNEL):
            for line in self._lines_of(self._lines if project is None else [project]):
                line.announce()

    def _lines_of(self, projects: Iterable[str]) -> list[Line]:
        return [line for project in projects for line in self._lines.get(project, {}).values()]
