import pytest
from redis.asyncio import Redis

from samewise.store import Answer, StoreUnavailable, rounds
from samewise.store.layout import PROJECT_KEYS, key
from tests.store.helpers import begin, create, outcome
from worker.cache import LEAST_SIZE, Cache
from worker.loading import Loader
from worker.round import Selector


@pytest.fixture
def rebuilt(monkeypatch):
    """The projects that were loaded from nothing, in order."""
    projects, rebuild = [], Loader.rebuild

    def counting(loader):
        projects.append(loader._project)
        return rebuild(loader)

    monkeypatch.setattr(Loader, "rebuild", counting)
    return projects


async def run_round(store, selector, project):
    await store.projects.add_items(project, [])
    before = (await store.projects.status(project)).round
    while (await store.projects.status(project)).round == before:
        await selector.run_round(project)


@pytest.mark.parametrize(("items", "room"), [(6, 2 * LEAST_SIZE), (300, 600)])
async def test_the_project_longest_without_a_round_makes_room(store, project, rebuilt, items, room):
    selector = Selector(store, "worker", Cache(room))
    for name in "abc":
        await create(store, project + name, items, strategy="uniform")
    for name in "abacab":
        await run_round(store, selector, project + name)
    assert rebuilt == [project + name for name in "abcb"]


async def test_a_project_is_loaded_again_after_another_workers_round(store, project, rebuilt):
    selector = Selector(store, "worker", Cache(1000))
    await create(store, project, strategy="uniform")
    await run_round(store, selector, project)
    await store.answers.add(project, [Answer(1, left="i0", right="i1")])
    await store.rounds.publish(await begin(store, project), outcome(), "worker")
    await run_round(store, selector, project)
    assert rebuilt == [project] * 2


async def test_answers_that_a_failover_dropped_are_forgotten(store, redis_url, project, rebuilt):
    selector = Selector(store, "worker", Cache(1000))
    await create(store, project, strategy="uniform")
    await run_round(store, selector, project)
    names = [key(project, name) for name in PROJECT_KEYS]
    async with Redis.from_url(redis_url) as redis:
        replicated = {name: dump for name in names if (dump := await redis.dump(name))}
        await store.answers.add(project, [Answer(1, left="i0", right="i1")])
        await run_round(store, selector, project)
        await redis.delete(*names)
        for name, dump in replicated.items():
            await redis.restore(name, 0, dump)
    await store.answers.add(project, [Answer(-1, left="i0", right="i1")])
    await run_round(store, selector, project)
    labels = (await store.clusters.read(project)).labels
    assert labels[0] != labels[1]
    assert rebuilt == [project] * 2


async def test_a_loaded_project_outlasts_a_round_that_could_not_be_published(
    store, project, rebuilt, monkeypatch
):
    async def away(*_):
        monkeypatch.setattr(store.rounds, "publish", publish)
        raise StoreUnavailable("away")

    publish = store.rounds.publish
    monkeypatch.setattr(store.rounds, "publish", away)
    monkeypatch.setattr(rounds, "LOCK_SECONDS", 600)
    await create(store, project, strategy="uniform")
    selector = Selector(store, "worker", Cache(1000))
    with pytest.raises(StoreUnavailable):
        await run_round(store, selector, project)
    await selector.run_round(project, again=True)
    assert rebuilt == [project]
    assert ((await store.clusters.read(project)).labels >= 0).all()
