"""Standing in for the worker, so that a test decides what is queued."""

import asyncio
from decimal import Decimal
from itertools import combinations

from samewise.run.settings import Settings
from samewise.store import Answer
from samewise.store.rounds import Offer, Outcome, Snapshot


def items(count, start=0):
    return [{"id": f"i{position}"} for position in range(start, start + count)]


def outcome(pairs=(), *, oracle="default", cost=1, **changes):
    offers = [Offer((a, b), f"i{a}", f"i{b}", oracle, Decimal(str(cost))) for a, b in pairs]
    fields = {
        "offers": offers,
        "verdicts": {},
        "stop_reason": None,
        "clusters": 1,
        "blocks": {},
        "documents": {},
        "seconds": {},
    }
    return Outcome(**{**fields, "fold_every": 1, "settle_seconds": 0, "head_start_seconds": 0, **changes})


async def begin(store, project, worker="worker"):
    """Wait until a round is due, and begin it."""
    async with asyncio.timeout(30):
        while not isinstance(snapshot := await store.rounds.begin(project, worker), Snapshot):  # noqa: ASYNC110
            await asyncio.sleep(0.005)
    return snapshot


async def publish(store, project, pairs=(), **changes):
    assert await store.rounds.publish(await begin(store, project), outcome(pairs, **changes), "worker")


async def create(store, project, count=6, **settings):
    return await store.projects.create(project, items(count), Settings.parse(settings))


async def create_queued(store, project, count=6, **settings):
    """Create a project with every pair in its queue."""
    await create(store, project, count, **settings)
    await publish(store, project, combinations(range(count), 2))


async def lease(store, project, annotator="ann", **options):
    (only,) = (await store.leases.take(project, annotator, **options)).leases
    return only


async def answer(store, project, held, value=1, **fields):
    return await store.answers.add(project, [Answer(value, query_id=held.id, **fields)])


def pair(held):
    return held.left["id"], held.right["id"]


async def until(check, seconds=60):
    """Wait until the coroutine function `check` returns something true, and return that."""
    async with asyncio.timeout(seconds):
        while not (result := await check()):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    return result


async def in_pieces(data, size=999):
    for start in range(0, len(data), size):
        yield data[start : start + size]
