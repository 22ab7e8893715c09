"""Writing items in chunks, so that a million of them block neither Redis nor the event loop."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from samewise._catalog import check_vectors
from samewise.store.connection import Connection, encode
from samewise.store.errors import StoreError
from samewise.store.layout import new_token

CHUNK = 1000
VECTOR_TYPE = np.dtype("<f4")
_BUSY_SECONDS = 0.05


async def upload(
    connection: Connection,
    project: str,
    items: Sequence[Mapping[str, object]],
    vectors: ArrayLike | None,
    terms: dict[str, object] | None,
) -> None:
    """Add items to a project, or with `terms` create it. Uploads to one project take turns."""
    rows = _as_rows(vectors, len(items))
    shared = {"token": new_token(), "dimensions": rows.shape[1]}
    try:
        for offset in range(0, max(len(items), 1), CHUNK):
            chunk = items[offset : offset + CHUNK]
            while not await connection.run(  # noqa: ASYNC110  (the other upload may be another process's)
                "stage_items",
                project,
                rows[offset : offset + CHUNK].tobytes(),
                creating=terms is not None,
                offset=offset,
                ids=[item["id"] for item in chunk],
                items=[encode(item).decode() for item in chunk],
                **shared,
            ):
                await asyncio.sleep(_BUSY_SECONDS)
        await connection.run("commit_items", project, count=len(items), terms=terms, **shared)
    except (StoreError, asyncio.CancelledError):
        with suppress(StoreError):
            await connection.run("abandon_upload", project, **shared)
        raise


def _as_rows(vectors: ArrayLike | None, count: int) -> NDArray[np.float32]:
    if vectors is None:
        return np.empty((count, 0), VECTOR_TYPE)
    with np.errstate(over="ignore"):
        # Checked again, as a number can be too large for 32 bits.
        return np.asarray(
            check_vectors(check_vectors(vectors, count).astype(VECTOR_TYPE), count), VECTOR_TYPE
        )
