"""A worker that needs no compiling, for the while that the real one does.

On a first run numba compiles for far longer than someone will wait for a first question. Interpreted, the
same kernels keep up with one person on a table of ordinary size, and the two workers hand a project over like
any others.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from samewise.store import Store, StoreUnavailable
from service.stack import worker_child
from service.supervisor import supervised

LOOK_SECONDS = 0.25
# The kernels' hashes overflow on purpose, which NumPy warns of and compiled code does not.
INTERPRETED = {"NUMBA_DISABLE_JIT": "1", "PYTHONWARNINGS": "ignore::RuntimeWarning"}


@asynccontextmanager
async def stand_in_worker(redis_url: str) -> AsyncIterator[None]:
    """Run the stand-in until a second worker is ready, or the block ends."""
    standing_in = asyncio.create_task(_stand_in(redis_url))
    try:
        yield
    finally:
        standing_in.cancel()
        await asyncio.wait([standing_in])


async def _stand_in(redis_url: str) -> None:
    child = worker_child(redis_url, "stand-in worker", **INTERPRETED)
    async with Store.connect(redis_url) as store, supervised(child):
        while not await _relieved(store):  # noqa: ASYNC110
            await asyncio.sleep(LOOK_SECONDS)


async def _relieved(store: Store) -> bool:
    with suppress(StoreUnavailable):
        return await store.workers_alive() > 1
    return False
