"""Slots that move and nodes that fail, while answers come in."""

import asyncio
from collections import defaultdict
from contextlib import suppress

import aiohttp
import pytest

from samewise.store import Store, StoreUnavailable, pipelining
from samewise.store.layout import PROJECTS, key
from samewise.store.redis_cluster import router
from service.hosting.stack import local_stack
from tests.redis_cluster.nodes import HOST, wait_for
from tests.stack import PATIENCE_SECONDS, TOKEN
from tests.store.helpers import answer, create_queued, lease, until
from tests.worker.helpers import finished, groups, running_worker, truth

ITEMS = 90


class Crowd:
    """Simulated annotators over HTTP, who repeat a request after a 503 and note what was acknowledged."""

    def __init__(self, http):
        self._http = http
        self.acknowledged = defaultdict(dict)
        self.allowed = 0
        """Answers to each project. It keeps work in hand for every fault."""

    async def annotate(self, project, annotator):
        while True:
            await until(lambda: self._may_go_on(project), PATIENCE_SECONDS)
            handout = await self._post(project, "leases", {"annotator": annotator, "wait": 1})
            for query in handout["queries"]:
                value = truth(query["left"]["id"], query["right"]["id"])
                receipt = await self._post(
                    project, "answers", {"answers": [{"query_id": query["id"], "value": value}]}
                )
                assert receipt["accepted"] + receipt["duplicates"] == 1
                self.acknowledged[project][query["id"]] = value
            if handout["state"] == "done":
                return

    async def get_going(self, projects):
        """Allow more answers, and return once they have begun to come."""
        before = {project: len(self.acknowledged[project]) for project in projects}
        self.allowed = max(before.values()) + 12

        async def all_have_more():
            return all(len(self.acknowledged[project]) > before[project] for project in projects)

        await until(all_have_more, PATIENCE_SECONDS)

    async def _may_go_on(self, project):
        return len(self.acknowledged[project]) < self.allowed

    async def _post(self, project, route, body):
        async def attempt():
            async with self._http.post(f"/v1/projects/{project}/{route}", json=body) as reply:
                assert reply.status in (200, 503), await reply.text()
                return reply.status == 200 and await reply.json()

        return await until(attempt, PATIENCE_SECONDS)


async def test_projects_on_three_nodes_finish_while_slots_move_and_nodes_restart(cluster, store, tmp_path):
    projects = [cluster.project_on(node) for node in cluster.nodes]
    settings = {"seed": 0, "lease_seconds": 3}
    async with (
        local_stack(tmp_path, redis_url=cluster.url, workers=0, token=TOKEN) as stack,
        stack.client() as client,
        aiohttp.ClientSession(stack.url, headers={"Authorization": f"Bearer {TOKEN}"}) as http,
        running_worker(cluster.url),
    ):
        for project, node in zip(projects, cluster.nodes, strict=True):
            await client.create(project, [f"i{number}" for number in range(ITEMS)], settings)
            assert node.call("KEYS", key("*", "project")) == [key(project, "project")]

        crowd = Crowd(http)
        async with asyncio.TaskGroup() as annotators:
            for project in projects:
                for name in ("ann", "bob"):
                    annotators.create_task(crowd.annotate(project, name))
            for name in (*projects[:2], PROJECTS):
                await crowd.get_going(projects)
                with cluster.moving(name) as move_keys:
                    for _ in range(10):
                        await asyncio.to_thread(move_keys, 1)
            # The node in the URL, and one that was given a slot.
            for node in dict.fromkeys([cluster.nodes[0], cluster.owner(projects[0])]):
                await crowd.get_going(projects)
                await node.crash()
            crowd.allowed = float("inf")

        for project in projects:
            status = await finished(store, project)
            logged = [
                (each.query_id, each.value) async for chunk in store.answers.stream(project) for each in chunk
            ]
            assert sorted(logged) == sorted(crowd.acknowledged[project].items())
            assert status.answers == status.answers_folded == status.spent == len(logged)
            assert await groups(store, project) == [list(range(first, ITEMS, 3)) for first in range(3)]
        assert await store.projects.ids() == sorted(projects)


@pytest.mark.parametrize("keys_moved", [0, 3, 100])
async def test_no_script_runs_while_its_slot_is_moving(cluster, store, project, keys_moved, monkeypatch):
    await create_queued(store, project)
    held = await lease(store, project)
    with cluster.moving(project) as move_keys:
        move_keys(keys_moved)
        with monkeypatch.context() as patch:
            patch.setattr(router, "MOVE_SECONDS", 0.02)
            # All the keys of a renewal exist, so Redis alone would let it run.
            for attempt in (store.leases.renew(project, held.id), answer(store, project, held)):
                with pytest.raises(StoreUnavailable, match="still moving slot"):
                    await attempt
        monkeypatch.setattr(router, "MOVE_SECONDS", PATIENCE_SECONDS)
        waiting = asyncio.create_task(answer(store, project, held))
        assert await store.workers_alive() == 0
    assert (await waiting).accepted == 1
    status = await store.projects.status(project)
    assert (status.answers, status.spent, status.reserved) == (1, 1, 0)


async def test_a_lost_node_fails_only_its_own_projects(cluster):
    lost, other, _ = cluster.nodes
    here, there = cluster.project_on(lost), cluster.project_on(other)
    async with Store.connect(f"{cluster.url}&node={HOST}:{other.port}") as store:
        lost.kill()
        try:
            for attempt in (store.projects.status(here), store.check()):
                with pytest.raises(StoreUnavailable, match=str(lost.port)):
                    await attempt
            assert await store.table(there, "notes").get("any") is None
        finally:
            lost.start()


async def test_a_replica_that_takes_over_has_every_acknowledged_answer(cluster, store, monkeypatch):
    primary = cluster.nodes[0]
    project = cluster.project_on(primary)
    replica = cluster.add_replica(primary)
    await create_queued(store, project)
    held, later = await lease(store, project), await lease(store, project)
    await store.answers.add(project, [])  # The node now has the script.

    async def acknowledged(by, query):
        with suppress(StoreUnavailable):
            return await answer(by, project, query)

    url = f"{cluster.url}&wait_for_replicas=1"
    async with Store.connect(url) as careful, Store.connect(url) as other:
        # It stays connected, and applies nothing.
        replica.call("CLIENT", "PAUSE", 600_000, "WRITE")
        with monkeypatch.context() as patch:
            patch.setattr(pipelining, "REPLICA_SECONDS", 0.02)
            # The second finds the answer there and writes nothing, which must not pass for safe.
            for by in (careful, other):
                with pytest.raises(StoreUnavailable, match="0 of 1"):
                    await answer(by, project, held)
        replica.call("CLIENT", "UNPAUSE")
        assert (await until(lambda: acknowledged(careful, held))).duplicates == 1

    # The store has only ever been given the address of the node that now dies.
    primary.kill()
    replica.call("CLUSTER", "FAILOVER", "TAKEOVER")
    cluster.nodes[0] = replica
    assert (await until(lambda: acknowledged(store, later))).accepted == 1
    assert (await store.projects.status(project)).answers == 2

    # It comes back as a replica, which still serves as an address.
    primary.start()
    wait_for(lambda: primary.call("ROLE")[0] == "slave")
    async with Store.connect(url.removesuffix("&wait_for_replicas=1")) as fresh:
        assert (await fresh.projects.status(project)).answers == 2
