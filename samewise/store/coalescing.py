"""Doing in one call what several callers ask for at the same moment."""

import asyncio
from collections.abc import Awaitable, Callable, Hashable, Sequence
from typing import Generic, TypeVar

Group = TypeVar("Group", bound=Hashable)
Request = TypeVar("Request")
Result = TypeVar("Result")

MOST_AT_ONCE = 128


class Coalescer(Generic[Group, Request, Result]):
    """Joins a group's requests from one turn of the event loop, so none waits for others to come."""

    def __init__(self, perform: Callable[[Group, list[Request]], Awaitable[Sequence[Result]]]) -> None:
        """`perform` returns a result for each request. What it raises, they all get."""
        self._perform = perform
        self._open: dict[Group, list[tuple[Request, asyncio.Future[Result]]]] = {}
        self._tasks: set[asyncio.Task[None]] = set()

    def submit(self, group: Group, request: Request) -> asyncio.Future[Result]:
        batch = self._open.get(group)
        if batch is None or len(batch) == MOST_AT_ONCE:
            batch = self._open[group] = []
            self._tasks.add(task := asyncio.create_task(self._run(group, batch)))
            task.add_done_callback(self._tasks.discard)
        batch.append((request, result := asyncio.get_running_loop().create_future()))
        return result

    async def _run(self, group: Group, batch: list[tuple[Request, asyncio.Future[Result]]]) -> None:
        if self._open.get(group) is batch:
            del self._open[group]
        try:
            results = await self._perform(group, [request for request, _ in batch])
            for (_, future), result in zip(batch, results, strict=True):
                if not future.done():
                    future.set_result(result)
        except Exception as error:
            for _, future in batch:
                if not future.done():
                    future.set_exception(error)
