"""Bringing a replica up to a snapshot: from where it stopped, or from nothing."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from samewise.run.settings import Settings
from samewise.store import Store
from samewise.store.items import Item
from samewise.store.rounds import Snapshot
from worker.replica import Preparation, Replica
from worker.threads import in_thread


class Loader:
    def __init__(self, store: Store, snapshot: Snapshot, preparation: Preparation) -> None:
        self._store = store
        self._project = snapshot.project
        self._fields = snapshot.fields
        self._preparation = preparation

    async def rebuild(self) -> Replica:
        """Replay the log up to the last round, and take its clustering, so that the cluster ids hold."""
        settings = await self._settings()
        items, vectors = await self._items(0)
        replica = await in_thread(Replica, _drained(items), vectors, settings, self._preparation)
        if checkpoint := await self._store.reports.document(self._project, "checkpoint"):
            await self._fold(replica, self._fields.number("entries_folded"))
            labels = (await self._store.clusters.read(self._project)).labels
            if self._fields.number("round") <= self._fields.number("rounds_without_vectors"):
                checkpoint.pop("digest", None)  # With it, those clusters would stand until the next answer.
            await in_thread(replica.run.resume, labels[labels >= 0], **checkpoint)
        self._preparation.report("clustering", None)
        return replica

    async def catch_up(self, replica: Replica, *, reconfigure: bool) -> None:
        # Items come first, as new settings and answers may name them.
        if len(replica.ids) < self._fields.number("items"):
            await in_thread(replica.add_items, *await self._items(len(replica.ids)))
        if reconfigure:
            await in_thread(replica.configure, await self._settings())
        await self._fold(replica, self._fields.number("entries"))

    async def log_still_has(self, replica: Replica) -> bool:
        """A failover can drop the end of the log, and other entries then take its numbers."""
        if (last := replica.last_entry) is None:
            return True
        return [each async for each in self._store.log.read(self._project, last.id - 1, last.id)] == [[last]]

    async def _settings(self) -> Settings:
        return await self._store.projects.settings(self._project)

    async def _items(self, start: int) -> tuple[list[Item], NDArray[np.float32] | None]:
        stop, dimensions = self._fields.number("items"), self._fields.number("dimensions")
        items: list[Item] = []
        texts: dict[str, str] = {}
        async for chunk in self._store.items.stream(self._project, start, stop):
            items += _sharing(chunk, texts)
            self._preparation.report("loading items", len(items) / (stop - start))
        vectors = (
            await self._store.items.vectors(self._project, start, stop, dimensions) if dimensions else None
        )
        self._preparation.report("preparing items", None)
        return items, vectors

    async def _fold(self, replica: Replica, until: int) -> None:
        async for entries in self._store.log.read(self._project, replica.entries, until):
            await in_thread(replica.fold, entries)
            if replica.entries < until:
                self._preparation.report("replaying answers", replica.entries / until)


def _drained(items: list[Item]) -> Iterator[Item]:
    """Empty the list along the way, since the run copies each item."""
    items.reverse()
    while items:
        yield items.pop()


def _sharing(items: list[Item], texts: dict[str, str]) -> list[Item]:
    """Keep equal cells once. In a table with duplicates, that is most of its memory."""
    for item in items:
        for name, cell in item.items():
            if type(cell) is str:
                item[name] = texts.setdefault(cell, cell)
    return items
