"""The runner against the real service, with faults put between them."""

import asyncio
from types import SimpleNamespace

import pytest

from oracle_adapters import OracleError, OracleUnavailable, pacing, run_oracle, runner
from oracle_adapters.runner import Tally
from oracle_adapters.transport import Request, UnreachableError
from tests.adapters.helpers import Scripted, planted, running
from tests.stack import eventually


class Faulty:
    """A real transport whose `submit` loses its first requests, or their replies."""

    def __init__(self, transport, *, lost_requests=0, lost_replies=0):
        self.transport = transport
        self.lost_requests = lost_requests
        self.lost_replies = lost_replies
        self.failed = asyncio.Event()

    def __getattr__(self, name):
        return getattr(self.transport, name)

    async def submit(self, answers):
        if self.lost_requests:
            self.lost_requests -= 1
        else:
            receipt = await self.transport.submit(answers)
            if not self.lost_replies:
                return receipt
            self.lost_replies -= 1
        self.failed.set()
        raise UnreachableError("connection lost")


@pytest.fixture
def create(client, project_id):
    async def create_project(**settings):
        await client.create(project_id, list(planted(12, 3)), {"strategy": "uniform"} | settings)

    return create_project


@pytest.fixture
def status(client, project_id):
    async def fields(*names):
        whole = await client.status(project_id)
        return tuple(whole[name] for name in names)

    return fields


async def test_lost_requests_and_replies_neither_lose_nor_double_an_answer(create, over_http, status):
    await create(budget=10)
    oracle = Scripted(1)
    tally = await run_oracle(oracle, Faulty(over_http, lost_requests=2, lost_replies=2), batch=3)
    assert tally == Tally(answered=10, refused=0, skipped=0)
    assert len(oracle.asked) == 10
    assert await status("answers", "spent") == (10, 10)


async def test_answers_undelivered_at_shutdown_are_sent_by_the_next_run(
    create, over_http, status, tmp_path, monkeypatch
):
    monkeypatch.setattr(runner, "_GRACE_SECONDS", 0.1)
    await create(budget=1)
    cut_off = Faulty(over_http, lost_requests=1000)
    async with running(run_oracle(Scripted(1), cut_off)):
        await cut_off.failed.wait()
    assert await status("answers") == (0,)

    second = Scripted(-1)
    await run_oracle(second, over_http)
    assert second.asked == []
    assert await status("answers", "state") == (1, "done")
    assert not list(tmp_path.rglob("*.json"))


async def test_a_damaged_file_of_saved_answers_is_named_and_kept(over_http, project_id, tmp_path):
    (folder := tmp_path / "samewise-unsent" / project_id).mkdir(parents=True)
    (folder / "old.json").write_text('[{"query_id": "q"')
    with pytest.raises(OracleError, match=r"old\.json"):
        await run_oracle(Scripted(1), over_http)
    assert (folder / "old.json").exists()


async def test_stopping_keeps_the_answer_under_way_and_gives_back_the_rest(create, transport, status):
    await create(batch_size=10)
    started = asyncio.Event()

    async def slowly():
        started.set()
        await asyncio.sleep(0.1)
        return 1

    async with running(run_oracle(Scripted(slowly), transport, batch=5)):
        await started.wait()
    assert await status("answers", "leased") == (1, 0)


async def test_a_lease_is_kept_while_the_oracle_takes_longer_than_it_lasts(create, transport, status):
    await create(budget=1, lease_seconds=2)
    rivals_share = []

    async def outlast_the_lease():
        rivals_share.extend((await transport.lease(Request("rival", wait=3))).leases)
        return 1

    assert await run_oracle(Scripted(outlast_the_lease), transport) == Tally(1, 0, 0)
    assert rivals_share == []


@pytest.mark.parametrize(
    ("fault", "error"),
    [(KeyError("bug"), KeyError), (2, OracleError), (float("nan"), OracleError), (False, OracleError)],
)
async def test_a_failing_oracle_ends_the_run_and_loses_nothing(create, over_http, status, fault, error):
    await create(batch_size=10)
    with pytest.raises(error):
        await run_oracle(Scripted(1, -1, fault), over_http, batch=5)
    assert await status("answers", "leased") == (2, 0)


async def test_an_unavailable_oracle_holds_no_leases_while_it_rests(create, over_http, status):
    await create(budget=2)
    oracle = Scripted(OracleUnavailable("busy", retry_after=3600))

    async def given_back():
        return oracle.asked and await status("leased") == (0,)

    async with running(run_oracle(oracle, over_http, batch=2)):
        await eventually(given_back)
        assert await run_oracle(Scripted(OracleUnavailable("a hiccup"), 1), over_http) == Tally(2, 0, 0)
    assert len(oracle.asked) == 1


async def test_an_annotator_works_on_several_queries_at_once(create, over_http):
    await create(budget=6, batch_size=6)
    all_three = asyncio.Barrier(3)

    async def together():
        await all_three.wait()
        return 1

    oracle = Scripted(together)
    assert await run_oracle(oracle, over_http, annotators=["model"], concurrency=3) == Tally(6, 0, 0)
    assert {query.annotator for query in oracle.asked} == {"model"}


async def test_an_oracle_that_is_a_context_manager_is_entered_for_the_run(create, over_http):
    class Session(Scripted):
        async def __aenter__(self):
            self.asked.append("open")

        async def __aexit__(self, *exception):
            self.asked.append("close")

    await create(budget=1)
    oracle = Session(1)
    await run_oracle(oracle, over_http)
    assert oracle.asked[::2] == ["open", "close"]


async def test_a_server_that_never_answered_is_reported_but_a_later_outage_is_sat_out(monkeypatch):
    monkeypatch.setattr(pacing, "_FIRST_CONTACT_SECONDS", -1)
    server = Scripted(UnreachableError("away"), "first", UnreachableError("away"), "second")
    retrying = pacing.Retrier()
    with pytest.raises(UnreachableError):
        await retrying(lambda: server.answer(None))
    assert [await retrying(lambda: server.answer(None)) for _ in range(2)] == ["first", "second"]


def test_a_throttle_spaces_out_queries_and_keeps_the_longest_rest():
    throttle = pacing.Throttle(rate=0.001)
    assert throttle.delay() <= 0
    throttle.note_start()
    assert 900 < throttle.delay() <= 1000
    throttle.rest(5000)
    throttle.rest(1)
    assert 4900 < throttle.delay() <= 5000


def test_rests_grow_with_failures_in_a_row_but_not_with_failures_at_once(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(pacing, "time", clock)
    throttle = pacing.Throttle(rate=None)

    def fail(at_once):
        for _ in range(at_once):
            throttle.rest(0)
        rest = throttle.delay()
        clock.now += rest + 1
        return rest

    assert fail(at_once=50) <= 0.1
    assert 30 <= [fail(at_once=1) for _ in range(12)][-1] <= 60.1
    throttle.note_success()
    assert fail(at_once=1) <= 0.11
