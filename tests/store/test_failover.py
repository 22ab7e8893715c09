"""A primary and its replica that change places."""

import pytest

from samewise.store import Store, StoreUnavailable, pipelining
from service.api.metrics import Metrics
from tests.redis_pair import RedisPair
from tests.redis_server import BOTH_SERVERS
from tests.store.helpers import answer, create_queued, lease, until


@pytest.fixture(params=BOTH_SERVERS)
async def servers(request, tmp_path):
    async with RedisPair.start(tmp_path, request.param) as pair:
        yield pair


async def replicated(servers):
    async def confirmed():
        await redis.set("fence", 1)
        return await redis.wait(1, 100)

    async with servers.client() as redis:
        await until(confirmed)


async def test_an_open_store_follows_the_address_to_the_new_primary(servers, project):
    async with Store.connect(servers.url) as store:
        await create_queued(store, project)
        held = await lease(store, project)
        await replicated(servers)
        await servers.promote_replica()
        await servers.replace_primary()
        assert (await answer(store, project, held)).accepted == 1

        # Now the address is slow to move, and names a replica.
        await replicated(servers)
        servers.primary, servers.replica = servers.replica, servers.primary
        async with Store.connect(servers.url) as misled:
            lines = (await Metrics().scrape(misled)).decode().splitlines()
            assert {"samewise_store_up 0.0", f'samewise_answers_total{{project="{project}"}} 1.0'} <= set(
                lines
            )
            servers.primary, servers.replica = servers.replica, servers.primary

            async def up():
                return b"samewise_store_up 1" in await Metrics().scrape(misled)

            await until(up)


async def test_an_answer_is_acknowledged_only_once_the_replica_has_it(servers, project, monkeypatch):
    url = f"{servers.url}?wait_for_replicas=1"
    await replicated(servers)
    async with Store.connect(url) as store, Store.connect(url) as other:
        await create_queued(store, project)
        held = await lease(store, project)
        await store.answers.add(project, [])  # The server now has the script.
        async with servers.client(servers.replica) as replica:
            # It stays connected, and applies nothing.
            await replica.client_pause(600_000, all=False)
            with monkeypatch.context() as patch:
                patch.setattr(pipelining, "REPLICA_SECONDS", 0.02)
                # The second finds the answer there and writes nothing, which must not pass for safe.
                for attempt in (answer(store, project, held), answer(other, project, held), store.check()):
                    with pytest.raises(StoreUnavailable, match="0 of 1"):
                        await attempt
            assert (await store.projects.status(project)).answers == 1
            await replica.client_unpause()
        assert (await answer(store, project, held)).duplicates == 1
        await servers.promote_replica()
        await servers.replace_primary(crash=True)
        assert (await store.projects.status(project)).answers == 1
