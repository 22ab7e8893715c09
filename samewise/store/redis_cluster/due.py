"""Finding the projects that are due a round, without the index that a single server keeps.

Each project knows when it is due. A worker looks at those that it has heard of when their time comes, and
goes through all the others by turns, as a message can be lost.
"""

import asyncio
import heapq
import math
import time
from contextlib import suppress

from samewise.store.connection import Connection
from samewise.store.errors import NewerFormat, StoreUnavailable, UnknownProject
from samewise.store.layout import PROJECTS
from samewise.store.redis_cluster.listing import mend_listing

AT_ONCE = 100
PASS_SECONDS = 2.0
"""The least time between the starts of two passes through all projects."""


class DueFinder:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._look_at: dict[str, float] = {}
        self._listed: set[str] = set()
        self._rest_of_pass: list[str] = []
        self._next_pass_at = -math.inf

    def expect(self, project: str, seconds: float = 0) -> None:
        """Look at a project after this long at the latest."""
        self._look_at[project] = min(self._look_at.get(project, math.inf), time.monotonic() + seconds)

    async def overdue(self) -> list[str]:
        now = time.monotonic()
        earliest = heapq.nsmallest(AT_ONCE, self._look_at, key=self._look_at.__getitem__)
        # They are taken off first, so that news that comes during the look is kept.
        expected = [project for project in earliest if self._look_at[project] <= now]
        for project in expected:
            del self._look_at[project]
        projects = list({*expected, *await self._next_of_pass()})
        waits = zip(await asyncio.gather(*map(self._look, projects)), projects, strict=True)
        return [project for wait, project in sorted(waits) if wait <= 0]

    async def _next_of_pass(self) -> list[str]:
        if not self._rest_of_pass and time.monotonic() >= self._next_pass_at:
            self._next_pass_at = time.monotonic() + PASS_SECONDS
            with suppress(StoreUnavailable):  # The last list serves while its node is away.
                self._listed = {name.decode() for name in await self._connection.call("SMEMBERS", PROJECTS)}
            self._rest_of_pass = list(self._listed)
        some, self._rest_of_pass = self._rest_of_pass[:AT_ONCE], self._rest_of_pass[AT_ONCE:]
        return some

    async def _look(self, project: str) -> float:
        """Return the seconds until any worker may begin the project's round."""
        exists, delay = True, None
        try:
            delay = await self._connection.run("due", project)
        except UnknownProject:
            exists = False
        except NewerFormat:
            pass
        except StoreUnavailable:
            self.expect(project, PASS_SECONDS)
            return math.inf
        if exists != (project in self._listed):
            with suppress(StoreUnavailable):
                await mend_listing(self._connection, project)
                (self._listed.add if exists else self._listed.discard)(project)
        if delay is None:
            return math.inf
        self.expect(project, max(delay / 1000, 0))
        return float(delay / 1000)
