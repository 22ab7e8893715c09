"""Reading a project's items. They never change once stored."""

import json
from collections.abc import AsyncIterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from samewise.store.connection import Connection
from samewise.store.errors import UnknownProject
from samewise.store.layout import key
from samewise.store.upload import CHUNK, VECTOR_TYPE

Item = dict[str, Any]


class Items:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def get(self, project: str, ids: Sequence[str]) -> list[Item | None]:
        """Return the item of each id, or None where there is none."""
        positions = await self.positions(project, ids)
        found = iter(await self.at(project, [position for position in positions if position is not None]))
        return [None if position is None else next(found) for position in positions]

    async def positions(self, project: str, ids: Sequence[str]) -> list[int | None]:
        """Return where each id stands in the order of the items, or None if it is unknown."""
        count = await self._count(project)
        names = [name.encode(errors="surrogatepass") for name in ids]
        stored = await self._connection.call("HMGET", key(project, "positions"), *names) if ids else []
        return [int(position) if position and int(position) < count else None for position in stored]

    async def at(self, project: str, positions: Sequence[int]) -> list[Item]:
        """Return the items at these positions."""
        stored = await self._connection.call("HMGET", key(project, "items"), *positions) if positions else []
        if None in stored:
            raise UnknownProject(f"Project {project} was deleted meanwhile.")
        items: list[Item] = json.loads(b"[" + b",".join(stored) + b"]")
        return items

    async def stream(
        self, project: str, start: int = 0, stop: int | None = None
    ) -> AsyncIterator[list[Item]]:
        """Yield the items in chunks, in the order they were given."""
        stop = await self._count(project) if stop is None else stop
        for first in range(start, stop, CHUNK):
            yield await self.at(project, range(first, min(first + CHUNK, stop)))

    async def has_vectors(self, project: str) -> bool:
        return bool((await self._connection.fields(project)).number("dimensions"))

    async def vectors(self, project: str, start: int, stop: int, dimensions: int) -> NDArray[np.float32]:
        """Return the vectors of the items from `start` to `stop`, each a count that the project once had."""
        chunks = [rows async for rows in self.stream_vectors(project, start, stop, dimensions)]
        return np.concatenate([np.empty((0, dimensions), np.float32), *chunks])

    async def stream_vectors(
        self, project: str, start: int, stop: int, dimensions: int
    ) -> AsyncIterator[NDArray[np.float32]]:
        """Yield those vectors in the chunks in which they were stored."""
        while start < stop:
            stored = await self._connection.call("HGET", key(project, "vectors"), start)
            if stored is None:
                raise UnknownProject(f"Project {project} was deleted meanwhile.")
            yield (rows := np.frombuffer(stored, VECTOR_TYPE).reshape(-1, dimensions))
            start += len(rows)

    async def _count(self, project: str) -> int:
        return (await self._connection.fields(project)).number("items")
