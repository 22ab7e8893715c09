import asyncio

import pytest
from redis.asyncio import Redis

from samewise import InputError
from samewise.store import NewerFormat, Store, StoreUnavailable, pipelining
from tests.redis_server import RedisServer
from tests.store.helpers import create


@pytest.fixture
def own_server(tmp_path):
    with RedisServer(tmp_path) as server:
        yield server


async def test_calls_fail_while_redis_is_away_and_work_when_it_is_back(own_server, project):
    async with Store.connect(own_server.url) as store:
        await create(store, project)
        own_server.kill()
        with pytest.raises(StoreUnavailable):
            await store.leases.take(project, "ann", wait=600)
        await asyncio.to_thread(own_server.start)
        assert (await store.projects.status(project)).items == 6


async def test_a_silent_server_fails_every_waiting_call(own_server, project, monkeypatch):
    async with Store.connect(own_server.url) as store, Redis.from_url(own_server.url) as redis:
        await redis.client_pause(600_000)
        monkeypatch.setattr(pipelining, "REPLY_SECONDS", 0.05)
        results = await asyncio.gather(
            *(store.projects.status(project) for _ in range(2000)), return_exceptions=True
        )
    assert {type(result) for result in results} == {StoreUnavailable}


async def test_a_store_of_a_newer_format_is_refused(own_server):
    async with Store.connect(own_server.url) as store, Redis.from_url(own_server.url) as redis:
        await redis.set("samewise:format", 2)
        with pytest.raises(NewerFormat):
            await store.check()
        assert await redis.get("samewise:format") == b"2"


async def test_settings_that_can_lose_answers_are_named(own_server):
    async with Store.connect(own_server.url) as store, Redis.from_url(own_server.url) as redis:
        assert await store.durability_warnings() == []
        await redis.config_set("appendfsync", "everysec")
        assert ["appendfsync everysec" in warning for warning in await store.durability_warnings()] == [True]
        await redis.execute_command("ACL", "SETUSER", "default", "-config")
        assert "does not show" in (await store.durability_warnings())[0]


@pytest.mark.parametrize(
    "rest", [":port", "?wait_for_replicas=-1", "?wait_for_replicas=", "?wait_for_replica=1"]
)
async def test_a_bad_url_is_refused_without_quoting_it(rest):
    with pytest.raises(InputError) as refusal:
        async with Store.connect(f"redis://:secret@127.0.0.1{rest}"):
            pass
    assert "secret" not in str(refusal.value)
