"""The client's retries, through a proxy that loses replies after the service has acted."""

import asyncio
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from yarl import URL

from samewise.client import ApiError, Client, SyncClient


class LossyProxy:
    def __init__(self, target):
        self.target = URL(target)
        self.replies_to_lose = 0

    async def relay(self, reader, writer):
        upstream_reader, upstream = await asyncio.open_connection(self.target.host, self.target.port)

        async def forward():
            while data := await reader.read(2**16):
                upstream.write(data)
            upstream.close()

        forwarding = asyncio.create_task(forward())
        while data := await upstream_reader.read(2**16):
            if self.replies_to_lose:
                self.replies_to_lose -= 1
                break
            writer.write(data)
        writer.close()
        await forwarding


@pytest.fixture
async def lossy(server):
    proxy = LossyProxy(server.url)
    listener = await asyncio.start_server(proxy.relay, "127.0.0.1", 0)
    async with (
        listener,
        Client(f"http://127.0.0.1:{listener.sockets[0].getsockname()[1]}", server.token) as client,
    ):
        yield proxy, client


async def test_calls_whose_replies_are_lost_take_effect_once(lossy, project_id):
    proxy, client = lossy
    calls = [
        lambda: client.create(project_id, ["a", "b"]),
        lambda: client.add_items(project_id, ["c"]),
        lambda: client.answer(project_id, [{"left": "a", "right": "b", "value": 1}]),
    ]
    for call in calls:
        proxy.replies_to_lose = 2
        await call()
        assert proxy.replies_to_lose == 0
    status = await client.status(project_id)

    assert (status["items"], status["answers"]) == (3, 1)


async def test_a_retried_create_does_not_mistake_another_project_for_its_own(lossy, project_id):
    proxy, client = lossy
    await client.create(project_id, ["theirs"])
    proxy.replies_to_lose = 1

    with pytest.raises(ApiError) as refusal:
        await client.create(project_id, ["mine"])
    assert refusal.value.status == 409


async def test_a_call_that_is_not_repeatable_is_not_repeated(lossy):
    proxy, client = lossy
    proxy.replies_to_lose = 2

    with pytest.raises(ApiError) as failure:
        await client.request("POST", "/v1/projects", json={}, repeatable=False)
    assert (failure.value.status, proxy.replies_to_lose) == (0, 1)


async def test_the_blocking_client_works_inside_a_running_event_loop(server, project_id):
    with SyncClient(server.url, server.token) as client:
        assert client.create(project_id, ["a", "b"])["items"] == 2
        with pytest.raises(ApiError, match=r"answers\[0\].value") as refusal:
            client.answer(project_id, [{"left": "a", "right": "b", "value": 2}])

    assert (refusal.value.status, refusal.value.field) == (422, "answers[0].value")


async def test_a_data_frame_gives_its_rows_as_items(client, project_id):
    await client.create(project_id, pd.DataFrame({"id": ["007", "008"], "age": [30.5, None]}), {"budget": 0})

    assert await client.items(project_id) == [{"id": "007", "age": 30.5}, {"id": "008", "age": None}]


async def test_decimals_and_numpy_numbers_are_sent_as_numbers(client, project_id):
    await client.create(project_id, ["a", "b"], {"budget": Decimal("1.1")})
    await client.answer(project_id, [{"left": "a", "right": "b", "value": np.float32(0.5)}])

    assert {"budget": 1.1, "answers": 1}.items() <= (await client.status(project_id)).items()


def test_the_blocking_client_has_every_method_of_the_async_one():
    assert {name for name in dir(Client) if name[0] != "_"} == {
        name for name in dir(SyncClient) if name[0] != "_"
    }
