"""A server over `maxmemory` keeps what has been paid for, and takes no new work."""

import pytest
from redis.asyncio import Redis

from samewise.store import Answer, Store, StoreUnavailable
from service.api.metrics import Metrics
from tests.redis_server import BOTH_SERVERS, RedisServer
from tests.store.helpers import answer, create, create_queued, items, lease, publish, until


@pytest.fixture(params=BOTH_SERVERS)
def redis_url(request, tmp_path):
    with RedisServer(tmp_path, binary=request.param) as server:
        yield server.url


async def limit_memory(redis_url, most):
    async with Redis.from_url(redis_url) as redis:
        await redis.config_set("maxmemory", most)


async def test_queries_that_are_out_can_be_finished(store, redis_url, project):
    await create_queued(store, project)
    live, skipped = [await lease(store, project) for _ in range(2)]
    late = await lease(store, project, seconds=0.001)

    async def expired():
        await store.leases.take(project, "other", max_held=0)
        return (await store.projects.status(project)).leased == 2

    await until(expired)
    await limit_memory(redis_url, 1)
    await store.leases.renew(project, live.id)
    await store.leases.release(project, skipped.id, cost=0.5)
    for held in (live, late):
        assert (await answer(store, project, held)).accepted == 1
    assert (await answer(store, project, live)).duplicates == 1
    status = await store.projects.status(project)
    assert (status.answers, status.spent, status.reserved) == (2, 2.5, 0)


async def test_new_work_is_refused_whole_until_there_is_room(store, redis_url, project):
    await create_queued(store, project)
    held = await lease(store, project)
    await answer(store, project, held)
    before = await store.projects.status(project)
    await limit_memory(redis_url, 1)
    for attempt in (
        lambda: store.leases.take(project, "ann"),
        lambda: store.leases.ask_again(project, [1], "why"),
        lambda: store.answers.add(project, [Answer(1, left="i2", right="i3")]),
        lambda: store.answers.undo(project, query_id=held.id),
        lambda: store.projects.add_items(project, items(1, start=6)),
        lambda: store.projects.update_settings(project, {"budget": 9}),
        lambda: store.rounds.begin(project, "worker"),
        lambda: create(store, "another"),
    ):
        with pytest.raises(StoreUnavailable, match="maxmemory"):
            await attempt()
    assert await store.projects.status(project) == before
    await limit_memory(redis_url, 0)
    await lease(store, project)


async def test_a_project_can_be_read_backed_up_and_deleted(store, redis_url, project):
    await create(store, project)
    await publish(store, project, stop_reason="target")
    await limit_memory(redis_url, 1)
    assert (await store.leases.take(project, "ann")).state == "done"
    assert len((await store.clusters.read(project)).labels) == 6
    assert b"sha256" in [line async for line in store.backups.dump(project)][-1]
    await store.projects.delete(project)
    assert await store.totals.read() == []


async def test_the_metrics_say_full_but_up_and_count_the_workers(redis_url):
    async with Store.connect(redis_url) as store:
        assert b"samewise_store_full 0" in await Metrics().scrape(store)
        await limit_memory(redis_url, 1)
        await store.rounds.check_in("worker")
        lines = set((await Metrics().scrape(store)).decode().splitlines())
        assert {"samewise_store_up 1.0", "samewise_store_full 1.0", "samewise_workers 1.0"} <= lines
