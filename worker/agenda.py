"""The projects that are waiting for a round from this worker, and those that soon will be."""

import asyncio
from contextlib import suppress


class Agenda:
    def __init__(self) -> None:
        self._due: dict[str, None] = {}
        self._timers: dict[str, asyncio.TimerHandle] = {}
        self._held: set[str] = set()
        self._changed = asyncio.Event()

    def plan(self, project: str, delay: float = 0) -> None:
        """Make a project due after `delay` seconds, in place of any earlier plan."""
        if timer := self._timers.pop(project, None):
            timer.cancel()
        if delay > 0:
            self._timers[project] = asyncio.get_running_loop().call_later(delay, self.plan, project)
        else:
            self._due[project] = None
            self._changed.set()

    async def first(self, timeout_seconds: float | None = None) -> str | None:
        """Return the project that has been due longest, waiting for one if need be."""
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout_seconds):
                while not (project := next((each for each in self._due if each not in self._held), None)):
                    self._changed.clear()
                    await self._changed.wait()
                return project
        return None

    def due(self) -> list[str]:
        return list(self._due)

    def hold(self, project: str) -> None:
        """Take a project off the list, and pass it over until `release`."""
        self._due.pop(project, None)
        self._held.add(project)

    def release(self, project: str) -> None:
        self._held.discard(project)
        self._changed.set()
