import pytest

from samewise.store import Answer, StoreUnavailable, rounds
from tests.store.helpers import begin, create, outcome
from worker.cache import Cache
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


@pytest.mark.parametrize("bound", [{"most_projects": 2}, {"most_size": 12}])
async def test_the_project_longest_without_a_round_makes_room(store, rebuilt, bound):
    selector = Selector(store, "worker", Cache(**bound))
    for project in "abc":
        await create(store, project, 6, strategy="uniform")
    for project in "abacab":
        await run_round(store, selector, project)
    assert rebuilt == list("abcb")


async def test_a_project_is_loaded_again_after_another_workers_round(store, project, rebuilt):
    selector = Selector(store, "worker", Cache())
    await create(store, project, strategy="uniform")
    await run_round(store, selector, project)
    await store.answers.add(project, [Answer(1, left="i0", right="i1")])
    await store.rounds.publish(await begin(store, project), outcome(), "worker")
    await run_round(store, selector, project)
    assert rebuilt == [project] * 2


async def test_a_loaded_project_outlasts_a_round_that_could_not_be_published(
    store, project, rebuilt, monkeypatch
):
    async def away(*_):
        monkeypatch.setattr(store.rounds, "publish", publish)
        raise StoreUnavailable("away")

    publish = store.rounds.publish
    monkeypatch.setattr(store.rounds, "publish", away)
    monkeypatch.setattr(rounds, "LOCK_SECONDS", 0.01)
    await create(store, project, strategy="uniform")
    await run_round(store, Selector(store, "worker", Cache()), project)
    assert rebuilt == [project]
    assert ((await store.clusters.read(project)).labels >= 0).all()
