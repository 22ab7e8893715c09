"""What takes the place of the keys that a single server's scripts share."""

import asyncio
from pathlib import Path

import pytest

from samewise.store import UnknownProject, rounds
from samewise.store.layout import PROJECTS, shared_key
from samewise.store.redis_cluster import due
from samewise.store.scripts import load_script
from tests.store.helpers import begin, create, publish, until


def test_no_script_names_keys_of_two_slots():
    for path in (Path(rounds.__file__).parent / "lua").glob("*.lua"):
        keys = load_script(path.stem, clustered=True).keys
        shared = list(filter(shared_key, keys))
        assert not shared or keys == ("project", *shared[:1]), path.name


async def test_a_deleted_project_leaves_nothing(cluster, store):
    projects = sorted(cluster.project_on(node) for node in cluster.nodes)
    for project in projects:
        await create(store, project)
    assert [status.id for status in await store.projects.statuses()] == projects
    for project in projects:
        await store.projects.delete(project)
    with pytest.raises(UnknownProject):
        await store.projects.delete(projects[0])
    assert [node.call("DBSIZE") for node in cluster.nodes] == [0, 0, 0]


async def test_a_round_is_found_without_a_message_and_again_when_its_lock_runs_out(store, monkeypatch):
    monkeypatch.setattr(due, "AT_ONCE", 2)
    projects = {f"p{number}" for number in range(5)}
    for project in projects:
        await create(store, project)
    assert {project for _ in range(3) for project in await store.rounds.overdue()} == projects

    monkeypatch.setattr(due, "AT_ONCE", 100)
    for project in projects - {"p0"}:
        await publish(store, project)
    monkeypatch.setattr(rounds, "LOCK_SECONDS", 0.1)
    await begin(store, "p0", "dead")
    assert await until(store.rounds.overdue) == ["p0"]


async def test_a_worker_mends_the_list_of_projects(cluster, store, project):
    await create(store, project)
    holder = cluster.owner(PROJECTS)
    holder.call("SADD", PROJECTS, "never-committed")
    assert await store.projects.ids() == [project]
    holder.call("SREM", PROJECTS, project)

    hearing = asyncio.ensure_future(anext(store.rounds.announcements("worker")))

    async def heard():
        await store.rounds.leave(project, "another")
        return hearing.done()

    await until(heard)
    assert await store.rounds.overdue() == [project]
    assert holder.call("SMEMBERS", PROJECTS) == {project}
