import asyncio

from redis import Redis as SyncRedis
from redis.asyncio import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from samewise.store import Answer, StoreUnavailable, rounds
from tests.store.helpers import begin, create, until
from tests.worker.helpers import annotate, finished, folded, running_worker, status_when
from worker import jobs
from worker.replica import Replica


async def test_cluster_ids_hold_when_another_worker_takes_over(store, project, redis_url):
    await create(store, project, 30, strategy="maxexp", budget=400, seed=0)
    async with running_worker(redis_url):
        await annotate(store, project, count=20)
    before = await store.clusters.read(project)
    await store.projects.update_settings(project, {"budget": 401})
    async with running_worker(redis_url):
        await status_when(store, project, lambda status: status.round > before.round)
    assert ((await store.clusters.read(project)).labels == before.labels).all()


async def test_a_round_that_a_dead_worker_began_is_run_again(store, project, redis_url, monkeypatch):
    await create(store, project, 4, budget=3)
    with monkeypatch.context() as patch:
        patch.setattr(rounds, "LOCK_SECONDS", 0.2)
        await begin(store, project, "dead")
    async with running_worker(redis_url):
        assert len(await annotate(store, project)) == 3


async def test_work_goes_on_after_redis_was_killed(store, project, worker, redis_server):
    await create(store, project, 20, strategy="maxexp", budget=30)
    await annotate(store, project, max_answers=10)
    await folded(store, project)
    redis_server.kill()
    try:
        await store.projects.status(project)
    except StoreUnavailable:
        await asyncio.to_thread(redis_server.start)
    assert len(await annotate(store, project)) == 20
    assert (await finished(store, project)).answers == 30


async def test_a_failing_project_says_so_and_harms_no_other(store, project, worker, monkeypatch, caplog):
    def fail(replica, _):
        raise KeyError(f"private {replica.ids[0]}")

    monkeypatch.setattr(Replica, "fold", fail)
    await create(store, project)
    await store.answers.add(project, [Answer(1, left="i0", right="i1")])
    failed = await status_when(store, project, lambda status: "error" in status.report)
    assert failed.report["error"] == "The last round failed: KeyError"
    assert "KeyError" in caplog.text
    assert "private i0" not in caplog.text
    await create(store, "other", 1)
    assert await finished(store, "other")


async def test_a_worker_is_counted_while_it_runs(store, redis_url):
    async with running_worker(redis_url):
        assert await until(store.workers_alive) == 1
    assert await store.workers_alive() == 0


async def test_waiting_for_a_job_is_not_taken_for_a_lost_connection(redis_url, monkeypatch, caplog):
    monkeypatch.setattr(jobs, "IDLE_SECONDS", 1)
    monkeypatch.setattr(jobs, "REPLY_SECONDS", 0.9)

    async def waited_twice():
        return (await redis.info("commandstats")).get("cmdstat_blmove", {"calls": 0})["calls"] >= 2

    async with Redis.from_url(redis_url) as redis, running_worker(redis_url):
        await until(waited_twice)
    assert "Timeout" not in caplog.text


async def test_a_job_that_was_queued_before_an_upgrade_loses_no_round(store, project, redis_url):
    await create(store, project, 4, budget=3)
    with SyncRedis.from_url(redis_url) as connection:
        queue = Queue("samewise-stopped-worker", connection, serializer=JSONSerializer)
        assert queue.enqueue("worker.jobs.take_turn", [project]).func is jobs.take_turn
        async with running_worker(redis_url):
            assert len(await annotate(store, project)) == 3
        assert queue.is_empty()
