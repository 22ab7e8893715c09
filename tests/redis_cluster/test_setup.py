"""Addresses, rights and settings of a cluster, and moving to one."""

import shutil
import subprocess

import pytest

from samewise import InputError
from samewise.store import Answer, Misconfigured, MissingRight, Store, StoreUnavailable
from samewise.store.address import parse_address
from tests.redis_cluster.nodes import HOST
from tests.redis_server import SYSTEM_REDIS, RedisServer
from tests.service.test_rights import RULES
from tests.stack import free_port
from tests.store.helpers import answer, create, create_queued, lease
from tests.store.test_format_1 import load_backup, load_store
from tests.worker.helpers import annotate, finished, groups, running_worker


def test_every_node_gets_the_user_and_the_options_of_the_url():
    address = parse_address("rediss://ann:p%40ss@one/0?cluster=true&ssl_ca_certs=/ca.pem&node=[::1]:7001")
    assert [address.url_of(seed) for seed in address.seeds] == [
        "rediss://ann:p%40ss@one:6379/0?ssl_ca_certs=/ca.pem",
        "rediss://ann:p%40ss@[::1]:7001/0?ssl_ca_certs=/ca.pem",
    ]


@pytest.mark.parametrize(
    "rest",
    ["?cluster=maybe", "?node=a:1", "?cluster=true&node=a:b", ":port?cluster=true", "?cluster=true&odd=1"],
)
async def test_a_bad_url_is_refused_without_quoting_it(rest):
    with pytest.raises(InputError) as refusal:
        async with Store.connect(f"redis://:secret@{HOST}{rest}"):
            pass
    assert "secret" not in str(refusal.value)


async def test_a_url_that_does_not_fit_the_server_is_told_so(cluster, tmp_path):
    port = free_port()
    with RedisServer(tmp_path, "--bind", HOST, "--port", str(port)):
        for url, cause in {
            cluster.url.removesuffix("?cluster=true"): r"Add \?cluster=true",
            cluster.url.replace("?", "/1?"): "SELECT is not allowed|DB index",
            f"redis://{HOST}:{port}?cluster=true": "cluster support disabled",
        }.items():
            async with Store.connect(url) as store:
                with pytest.raises(Misconfigured, match=cause):
                    await store.check()


async def test_the_documented_rights_are_enough_and_are_checked_on_each_node(cluster, project):
    rules = [rule for rule in RULES if rule != "~rq:*"]
    for node in cluster.nodes:
        node.call("ACL", "SETUSER", "ann", "reset", "on", ">secret", *rules, "+cluster|slots")
    url = cluster.url.replace("//", "//ann:secret@")
    async with Store.connect(url) as store:
        async with running_worker(url):
            await create(store, project, strategy="uniform", budget=5)
            await annotate(store, project)
            assert (await finished(store, project)).answers_folded == 5
            assert await store.workers_alive() == 1
        await store.projects.delete(project)
        cluster.nodes[2].call("ACL", "SETUSER", "ann", "-xadd")
        with pytest.raises(MissingRight, match=rf"{cluster.nodes[2].port}. Add to its ACL: \+xadd$"):
            await store.check()
        for node in cluster.nodes:
            node.call("ACL", "SETUSER", "ann", "-cluster")
        with pytest.raises(MissingRight, match=r"ACL: \+cluster\|slots$"):
            await store.check()


@pytest.mark.parametrize("number", range(3))
async def test_one_full_or_careless_node_is_noticed(cluster, store, number):
    node = cluster.nodes[number]
    await create_queued(store, project := cluster.project_on(node))
    held = await lease(store, project)
    assert not (await store.check()).full
    node.call("CONFIG", "SET", "maxmemory", 1, "appendfsync", "no")
    try:
        assert (await store.check()).full
        assert [f"{node.port} has appendfsync no" in each for each in await store.durability_warnings()] == [
            True
        ]
        assert (await answer(store, project, held)).accepted == 1
        with pytest.raises(StoreUnavailable):
            await lease(store, project)
    finally:
        node.call("CONFIG", "SET", "maxmemory", 0, "appendfsync", "always")


async def copy_keys(cluster, store, folder):
    """As the manual says."""
    if not shutil.which("redis-cli"):
        pytest.skip("needs redis-cli")
    port = free_port()
    with RedisServer(folder, "--bind", HOST, "--port", str(port), binary=SYSTEM_REDIS) as single:
        await load_store(None, single.url)
        command = ["redis-cli", "--cluster", "import", f"{HOST}:{cluster.nodes[0].port}"]
        subprocess.run([*command, "--cluster-from", f"{HOST}:{port}", "--cluster-copy"], check=True)  # noqa: ASYNC221


async def restore_backup(cluster, store, folder):
    await load_backup(store, None)


@pytest.mark.parametrize("move", [copy_keys, restore_backup])
async def test_a_project_of_format_1_moves_to_a_cluster_and_goes_on(cluster, store, tmp_path, move):
    await move(cluster, store, tmp_path)
    await store.check()
    assert [(status.id, status.answers) for status in await store.projects.statuses()] == [("old", 17)]
    assert await groups(store, "old") == [[0, 3], [1, 4], [2], [5]]
    assert (await store.answers.add("old", [Answer(1, left="i1", right="i4", key="kept")])).duplicates == 1
    await store.projects.update_settings("old", {"budget": 7, "tau": 2})
    async with running_worker(cluster.url):
        assert len(await annotate(store, "old", "newcomer")) == 3
        assert (await finished(store, "old")).answers_folded == 20
    assert b"newcomer" in b"".join([line async for line in store.backups.dump("old")])
