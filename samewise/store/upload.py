"""Writing a project, or more items, in chunks: a million items block neither Redis nor the event loop."""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from itertools import chain
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from samewise.run.items import check_vectors
from samewise.run.settings import Settings
from samewise.store.connection import Connection, encode
from samewise.store.errors import InvalidInput, StoreError
from samewise.store.layout import is_project_id, new_token
from samewise.store.redis_cluster.listing import enlist
from samewise.store.terms import terms_of

CHUNK = 1000
VECTOR_TYPE = np.dtype("<f4")
_BUSY_SECONDS = 0.05


class Upload:
    """What is staged becomes visible all at once, when the `begin` block ends without an error."""

    def __init__(self, connection: Connection, project: str) -> None:
        self._connection = connection
        self._project = project
        self._token = new_token()
        self.items = 0
        self.entries = 0

    @classmethod
    @asynccontextmanager
    async def begin(
        cls, connection: Connection, project: str, dimensions: int, settings: Settings | None = None
    ) -> AsyncIterator[Self]:
        """Add to a project, or with `settings` create it. Uploads to one project take turns."""
        if settings and not is_project_id(project):
            raise InvalidInput(
                "must be 1 to 64 letters, digits, '_', '.' or '-', from a letter or digit", "id"
            )
        upload, terms = cls(connection, project), terms_of(settings) if settings else None
        try:
            # The other upload may be another process's, so there is no event to wait for.
            while not await upload._run("begin_upload", creating=bool(terms), dimensions=dimensions):  # noqa: ASYNC110
                await asyncio.sleep(_BUSY_SECONDS)
            yield upload
            if terms and connection.clustered:
                await enlist(connection, project)
            await upload._run("commit_upload", count=upload.items, dimensions=dimensions, terms=terms)
        except BaseException:
            with suppress(StoreError):
                await upload._run("abandon_upload")
            raise

    async def stage_items(self, items: Sequence[Mapping[str, object]], rows: NDArray[np.float32]) -> None:
        for start in range(0, len(items), CHUNK):
            chunk, vectors = items[start : start + CHUNK], rows[start : start + CHUNK].tobytes()
            ids, texts = [item["id"] for item in chunk], [encode(item).decode() for item in chunk]
            await self._run("stage_items", vectors, offset=self.items, ids=ids, items=texts)
            self.items += len(chunk)

    async def stage_log(self, entries: Sequence[tuple[str, Mapping[str, object]]]) -> None:
        await self._run("stage_log", items=self.items, after=self.entries, entries=entries)
        self.entries += len(entries)

    async def stage_rows(self, into: str, rows: Mapping[bytes, bytes]) -> None:
        await self._run("stage_rows", *chain.from_iterable(rows.items()), into=into)

    async def attach_vectors(self, rows: NDArray[np.float32], row: str, recipe: str) -> None:
        """For the items that are there. Nobody reads the vectors of a project before it has dimensions."""
        for start in range(0, len(rows), CHUNK):
            await self.stage_rows("vectors", {b"%d" % start: rows[start : start + CHUNK].tobytes()})
        await self._run("attach_vectors", count=len(rows), dimensions=rows.shape[1], row=row, recipe=recipe)

    async def stage_present(self, visitors: Sequence[tuple[str, str]]) -> None:
        await self._run("stage_present", visitors=visitors)

    async def _run(self, script: str, *blobs: bytes, **arguments: object) -> Any:
        return await self._connection.run(script, self._project, *blobs, token=self._token, **arguments)


def vector_rows(vectors: ArrayLike | None, count: int) -> NDArray[np.float32]:
    """Return the vectors as they are stored. Without any, the rows are empty."""
    if vectors is None:
        return np.empty((count, 0), VECTOR_TYPE)
    with np.errstate(over="ignore"):
        narrowed = check_vectors(vectors, count).astype(VECTOR_TYPE, copy=False)
    check_vectors(narrowed, count)  # A number can be too large for 32 bits.
    return narrowed
