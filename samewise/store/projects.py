"""Making, finding, changing and removing projects."""

import asyncio
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from numpy.typing import ArrayLike

from samewise.run.fields import check_project, fit_as_they_are
from samewise.run.settings import Settings
from samewise.store.connection import Connection
from samewise.store.errors import NewerFormat, StoreUnavailable, UnknownProject
from samewise.store.items import Items
from samewise.store.layout import PROJECTS, key
from samewise.store.redis_cluster.listing import existing, mend_listing
from samewise.store.status import Status
from samewise.store.terms import terms_of
from samewise.store.upload import CHUNK, Upload, vector_rows

_READ_AT_ONCE = 128
# Changing only these spares reading the items.
_FIT_ANY_ITEMS = {"budget", "target", "patience", "tau", "batch_size", "lease_seconds"}


class Projects:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def create(
        self,
        project: str,
        items: Sequence[Mapping[str, Any]],
        settings: Settings,
        vectors: ArrayLike | None = None,
    ) -> Status:
        """Store a project. It appears whole or not at all."""
        rows = await asyncio.to_thread(vector_rows, vectors, len(items))
        await asyncio.to_thread(check_project, settings, items, vectors is not None)
        async with Upload.begin(self._connection, project, rows.shape[1], settings) as upload:
            await upload.stage_items(items, rows)
        return await self.status(project)

    async def add_items(
        self, project: str, items: Sequence[Mapping[str, Any]], vectors: ArrayLike | None = None
    ) -> Status:
        """Add all of `items` or none. A project that was done goes on."""
        rows = await asyncio.to_thread(vector_rows, vectors, len(items))
        settings = await self.settings(project)
        count = (await self._connection.fields(project)).number("items")
        first = await Items(self._connection).at(project, range(min(count, CHUNK)))
        if not await asyncio.to_thread(fit_as_they_are, settings, first, items):
            await self._check(project, settings, items)
        async with Upload.begin(self._connection, project, rows.shape[1]) as upload:
            await upload.stage_items(items, rows)
        return await self.status(project)

    async def delete(self, project: str) -> None:
        await self._connection.run("delete", project)
        if self._connection.clustered:
            with suppress(StoreUnavailable):  # It is gone all the same, and a worker will mend the list.
                await mend_listing(self._connection, project)

    async def ids(self) -> list[str]:
        listed = await project_ids(self._connection)
        return await existing(self._connection, listed) if self._connection.clustered else listed

    async def status(self, project: str) -> Status:
        return Status.from_reply(project, await self._connection.run("status", project))

    async def statuses(self) -> list[Status]:
        return [Status.from_reply(*found) for found in await read_all(self._connection, histograms=False)]

    async def pause(self, project: str) -> Status:
        await self._connection.run("pause", project, paused=True)
        return await self.status(project)

    async def resume(self, project: str) -> Status:
        await self._connection.run("pause", project, paused=False)
        return await self.status(project)

    async def settings(self, project: str) -> Settings:
        await self._connection.fields(project)
        stored = await self._connection.call("HGET", key(project, "documents"), "settings")
        if stored is None:
            raise UnknownProject(f"There is no project {project}.")
        return Settings.parse(json.loads(stored))

    async def update_settings(self, project: str, changes: Mapping[str, object]) -> Status:
        """Change some settings. A project that was done goes on, if they let it."""
        while True:
            revision = (await self._connection.fields(project)).number("revision")
            settings = (await self.settings(project)).changed(changes)
            if changes.keys() - _FIT_ANY_ITEMS:
                await self._check(project, settings)
            terms = terms_of(settings)
            if await self._connection.run("configure", project, revision=revision, terms=terms):
                return await self.status(project)

    async def _check(self, project: str, settings: Settings, added: Sequence[Mapping[str, Any]] = ()) -> None:
        """Refuse now what would make every round fail, such as a field that the items lack."""
        has_vectors = (await self._connection.fields(project)).number("dimensions") > 0
        items = [item async for chunk in Items(self._connection).stream(project) for item in chunk]
        await asyncio.to_thread(check_project, settings, [*items, *added], has_vectors)


async def project_ids(connection: Connection) -> list[str]:
    return sorted(project.decode() for project in await connection.call("SMEMBERS", PROJECTS))


async def read_all(connection: Connection, *, histograms: bool) -> list[tuple[str, dict[str, Any]]]:
    """Return each project's id and the reply of status.lua, but for those that cannot be opened."""
    projects, found = await project_ids(connection), []
    for start in range(0, len(projects), _READ_AT_ONCE):
        some = projects[start : start + _READ_AT_ONCE]
        calls = (connection.run("status", project, histograms=histograms) for project in some)
        for project, reply in zip(some, await asyncio.gather(*calls, return_exceptions=True), strict=True):
            if not isinstance(reply, BaseException):
                found.append((project, reply))
            elif not isinstance(reply, UnknownProject | NewerFormat):
                raise reply
    return found
