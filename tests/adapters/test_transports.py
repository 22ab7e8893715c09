"""One suite for both transports, against the real service and its Redis."""

import socket

import pytest

from oracle_adapters import Answer, HttpTransport, RedisTransport, Skip
from oracle_adapters.transport import Receipt, Request, Terms, TransportError, UnreachableError
from tests.adapters.helpers import pair_of, take
from tests.stack import eventually

ITEMS = [{"id": "a", "name": "Zoë", "age": 7}, {"id": "b", "name": "Zoe", "age": None}]


@pytest.fixture
async def pair(client, project_id):
    await client.create(project_id, ITEMS, {"strategy": "uniform", "lease_seconds": 120, "budget": 1})


@pytest.mark.usefixtures("pair")
class TestOnePair:
    async def test_a_lease_carries_the_whole_items_and_its_length(self, transport):
        [lease] = await take(transport)
        assert sorted([lease.query.left, lease.query.right], key=lambda item: item["id"]) == ITEMS
        assert (lease.query.annotator, lease.seconds) == ("ann", pytest.approx(120))

    async def test_an_answer_sent_twice_is_stored_once(self, transport, client, project_id):
        [lease] = await take(transport)
        for _ in range(2):
            assert await transport.submit([(lease.query.id, Answer(0.5))]) == Receipt(1, [])
        assert (await client.status(project_id))["answers"] == 1

    async def test_an_answer_is_charged_its_own_cost(self, transport, client, project_id):
        [lease] = await take(transport)
        await transport.submit([(lease.query.id, Answer(1, cost=0.25))])
        assert (await client.status(project_id))["spent"] == 0.25

    async def test_an_answer_to_an_unknown_query_is_refused_with_a_reason(self, transport):
        receipt = await transport.submit([("nothing", Answer(1))])
        assert receipt.stored == 0
        assert "query" in receipt.refusals[0]

    async def test_only_a_live_lease_can_be_renewed(self, transport):
        [lease] = await take(transport)
        assert await transport.renew(lease.query.id)
        await transport.release(lease.query.id)
        assert not await transport.renew(lease.query.id)
        assert not await transport.renew("nothing")

    async def test_a_query_given_back_can_return_to_the_same_annotator(self, transport):
        [first] = await take(transport)
        for _ in range(2):
            await transport.release(first.query.id)
        [second] = await take(transport)
        assert pair_of(second.query) == pair_of(first.query)
        assert second.query.id != first.query.id

    async def test_a_skipped_pair_never_returns_to_its_annotator(self, transport):
        [lease] = await take(transport)
        await transport.release(lease.query.id, Skip())
        assert (await transport.lease(Request("ann", wait=0.3))).leases == []

    async def test_a_skip_is_charged_what_trying_cost(self, transport, client, project_id):
        [lease] = await take(transport)
        assert lease.query.cost == 1
        await transport.release(lease.query.id, Skip(cost=0.25))
        status = await client.status(project_id)
        assert (status["spent"], status["answers"]) == (0.25, 0)

    async def test_terms_replace_the_length_of_a_lease(self, transport):
        [lease] = (await transport.lease(Request("ann", wait=60, terms=Terms(seconds=9000)))).leases
        assert lease.seconds == 9000

    async def test_settings_can_be_read_and_changed(self, transport):
        await transport.configure({"tau": 2})
        assert (await transport.settings())["tau"] == 2
        with pytest.raises(TransportError, match="tau"):
            await transport.configure({"tau": -1})

    async def test_the_end_of_the_project_is_reported(self, transport):
        [lease] = await take(transport)
        assert not (await transport.lease(Request("bob", wait=0))).done
        await transport.submit([(lease.query.id, Answer(1))])

        async def done():
            return (await transport.lease(Request("bob", wait=1))).done

        assert await eventually(done)

    async def test_an_unknown_oracle_is_a_lasting_error(self, transport):
        with pytest.raises(TransportError, match="sibyl") as caught:
            await transport.lease(Request("ann", wait=0, oracle="sibyl"))
        assert not isinstance(caught.value, UnreachableError)


async def test_an_unknown_project_is_a_lasting_error(transport, project_id):
    with pytest.raises(TransportError, match=project_id) as caught:
        await take(transport)
    assert not isinstance(caught.value, UnreachableError)


@pytest.mark.parametrize(
    "to_port",
    [
        lambda port: HttpTransport("p", f"http://127.0.0.1:{port}", "token"),
        lambda port: RedisTransport("p", f"redis://127.0.0.1:{port}"),
    ],
    ids=["http", "redis"],
)
async def test_a_server_that_is_away_is_a_passing_error(to_port):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        async with to_port(not_listening.getsockname()[1]) as transport:
            with pytest.raises(UnreachableError):
                await transport.submit([("query", Answer(1))])
