"""Single answers that arrive together share a script's call, and each fares as it would alone."""

import asyncio

from redis.asyncio import Redis

from samewise.store import Answer, InvalidInput, Receipt, Refusal, Store, StoreUnavailable, UnknownProject
from tests.redis_server import RedisServer
from tests.store.helpers import answer, create, create_queued, lease


def unasked(right="i1", **fields):
    return [Answer(1, left="i0", right=right, **fields)]


async def test_each_gets_its_own_receipt(store, project):
    await create(store, project, budget=2)
    given = [
        unasked(key="a"),
        unasked("nobody"),
        unasked(key="a"),
        unasked(key="\ud800"),
        unasked(),
        unasked(),
    ]
    calls = [*(store.answers.add(project, each) for each in given), store.answers.add("other", unasked())]
    first, unknown, repeat, bad, second, late, elsewhere = await asyncio.gather(
        *calls, return_exceptions=True
    )
    assert first == second == Receipt(1, 0, [])
    assert repeat == Receipt(0, 1, [])
    assert unknown == Receipt(0, 0, [Refusal(0, 'unknown item "nobody"')])
    assert late == Receipt(0, 0, [Refusal(0, "the budget has no room for this answer")])
    assert (type(bad), type(elsewhere)) == (InvalidInput, UnknownProject)


async def test_many_keep_their_order_and_outlast_a_caller_who_leaves(store, project):
    await create(store, project)
    calls = [asyncio.create_task(store.answers.add(project, unasked(annotator=str(n)))) for n in range(300)]
    await asyncio.sleep(0)
    calls.pop(0).cancel()
    assert await asyncio.gather(*calls) == [Receipt(1, 0, [])] * 299
    logged = [int(each.annotator) async for chunk in store.answers.stream(project) for each in chunk]
    assert logged[-299:] == list(range(1, 300))


async def test_a_full_server_takes_a_query_s_answer_beside_one_that_it_refuses(tmp_path, project):
    with RedisServer(tmp_path) as server:
        async with Store.connect(server.url) as store, Redis.from_url(server.url) as redis:
            await create_queued(store, project)
            held = await lease(store, project)
            await redis.config_set("maxmemory", 1)
            calls = store.answers.add(project, unasked()), answer(store, project, held)
            refused, taken = await asyncio.gather(*calls, return_exceptions=True)
    assert (type(refused), taken) == (StoreUnavailable, Receipt(1, 0, []))
