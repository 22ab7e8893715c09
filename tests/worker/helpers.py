import asyncio
from collections import defaultdict
from contextlib import asynccontextmanager

from tests.store.helpers import answer, pair, until
from worker.process import serve


@asynccontextmanager
async def running_worker(redis_url):
    """Run a worker in this process."""
    serving = asyncio.create_task(serve(redis_url, cache_items=10**6))
    try:
        yield
    finally:
        serving.cancel()
        await asyncio.wait([serving])
        assert serving.cancelled()


def truth(left, right):
    """Items are in three clusters, by their number."""
    return 1 if int(left[1:]) % 3 == int(right[1:]) % 3 else -1


async def annotate(store, project, annotator="ann", judge=truth, **options):
    """Answer, or skip where `judge` returns None, until the project is done. Return the pairs met."""
    met = []
    while (handout := await store.leases.take(project, annotator, wait=60, **options)).leases:
        for held in handout.leases:
            met.append(frozenset(pair(held)))
            if (value := judge(*pair(held))) is None:
                await store.leases.release(project, held.id)
            else:
                await answer(store, project, held, value)
    assert handout.state == "done" or handout.capped
    return met


async def status_when(store, project, condition):
    async def check():
        status = await store.projects.status(project)
        return status if condition(status) else None

    return await until(check)


async def finished(store, project):
    return await status_when(store, project, lambda status: status.state == "done")


async def folded(store, project):
    return await status_when(
        store, project, lambda status: status.round and status.answers_folded == status.answers
    )


async def groups(store, project):
    found = defaultdict(list)
    for position, label in enumerate((await store.clusters.read(project)).labels):
        found[label].append(position)
    return sorted(found.values())
