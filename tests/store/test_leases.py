import asyncio

import pytest

from samewise.store import InvalidInput, LeaseEnded, NotYours, UnknownProject, UnknownQuery
from samewise.store.leases import MAX_RENEWALS
from samewise.store.primary import CONNECTIONS
from samewise.store.rounds import Visitor
from tests.store.helpers import answer, create, create_queued, lease, pair, publish, until


async def test_no_two_annotators_hold_one_pair(store, project):
    await create_queued(store, project)
    handouts = await asyncio.gather(*(store.leases.take(project, f"a{n}", count=2) for n in range(10)))
    pairs = [pair(held) for handout in handouts for held in handout.leases]
    assert len(pairs) == len(set(pairs)) == 15


async def test_leases_reserve_the_budget(store, project):
    await create_queued(store, project, budget=3.5)
    held = (await store.leases.take(project, "ann", count=9)).leases
    assert len(held) == 3
    assert not (await store.leases.take(project, "bob")).leases
    await store.leases.release(project, held[0].id)
    assert await lease(store, project, "bob")


async def test_an_expired_pair_goes_first_to_someone_else_even_after_a_round(store, project):
    await create_queued(store, project, budget=1)
    lost = await lease(store, project, seconds=0.01)
    await publish(store, project, [(4, 5)])

    async def handed_out():
        return (await store.leases.take(project, "bob")).leases

    (found,) = await until(handed_out)
    assert pair(found) == pair(lost)
    assert found.id != lost.id
    with pytest.raises(LeaseEnded):
        await store.leases.renew(project, lost.id)


async def test_a_skipped_pair_goes_only_to_others(store, project):
    await create_queued(store, project, count=2)
    held = await lease(store, project)
    for _ in range(2):
        await store.leases.release(project, held.id)
    assert (await store.projects.status(project)).reserved == 0
    assert not (await store.leases.take(project, "ann")).leases
    assert pair(await lease(store, project, "bob")) == pair(held)


async def test_a_pair_given_back_without_a_skip_can_return(store, project):
    await create_queued(store, project, count=2)
    await store.leases.release(project, (await lease(store, project)).id, skip=False)
    assert await lease(store, project)


async def test_a_pair_is_repeated_only_when_a_round_found_no_other(store, project):
    await create_queued(store, project, count=2)
    await answer(store, project, await lease(store, project, "a/é"))
    await publish(store, project, [(0, 1)])
    assert not (await store.leases.take(project, "a/é")).leases
    await publish(store, project, [(0, 1)], verdicts={Visitor("default", "a/é"): "repeat"})
    assert await lease(store, project, "a/é")


async def test_each_oracle_has_its_own_queue_and_cap(store, project):
    await create(store, project, oracles={"m": {"cost": 1}, "mm": {"cost": 20, "cap": 45}})
    await publish(store, project, [(0, 1), (0, 2), (0, 3)], oracle="mm", cost=20)
    assert not (await store.leases.take(project, "ann", oracle="m")).leases
    assert len((await store.leases.take(project, "ann", oracle="mm", count=3)).leases) == 2
    with pytest.raises(InvalidInput, match="oracle"):
        await store.leases.take(project, "ann", oracle="nobody")


async def test_renewals_extend_a_lease_up_to_a_cap(store, project):
    await create_queued(store, project)
    held = await lease(store, project)
    expiries = [await store.leases.renew(project, held.id) for _ in range(MAX_RENEWALS)]
    assert expiries[-1] > held.expires_at
    with pytest.raises(LeaseEnded, match="renewed"):
        await store.leases.renew(project, held.id)
    assert (await answer(store, project, held)).accepted == 1


async def test_only_the_holder_acts_on_a_lease(store, project):
    await create_queued(store, project)
    held = await lease(store, project)
    for act in (store.leases.renew, store.leases.release):
        with pytest.raises(NotYours):
            await act(project, held.id, annotator="bob")
        with pytest.raises(UnknownQuery):
            await act(project, "nothing")


async def test_an_annotator_stops_at_their_cap(store, project):
    await create_queued(store, project)
    first = await store.leases.take(project, "ann", count=5, max_answers=2)
    assert len(first.leases) == 2
    assert not (await store.leases.take(project, "ann", max_answers=2)).capped
    for held in first.leases:
        await answer(store, project, held)
    assert (await store.leases.take(project, "ann", max_answers=2, wait=600)).capped


async def test_more_long_polls_than_connections_all_get_work(store, project):
    await create(store, project, 200)
    polls = [asyncio.create_task(lease(store, project, f"a{n}", wait=60)) for n in range(4 * CONNECTIONS)]
    await store.projects.status(project)
    await publish(store, project, [(0, n) for n in range(1, 200)])
    assert len({pair(held) for held in await asyncio.gather(*polls)}) == len(polls)


async def test_a_paused_project_hands_out_nothing_until_resumed(store, project):
    await create_queued(store, project)
    await store.projects.pause(project)
    handout = await store.leases.take(project, "ann")
    assert (handout.state, handout.leases) == ("paused", [])
    poll = asyncio.create_task(lease(store, project, wait=60))
    await store.projects.resume(project)
    assert await poll


async def test_a_long_poll_ends_with_its_project_or_the_process(store, project):
    await create(store, project)
    poll = asyncio.create_task(store.leases.take(project, "ann", wait=600))
    await store.projects.delete(project)
    with pytest.raises(UnknownProject):
        await poll
    await create(store, project)
    poll = asyncio.create_task(store.leases.take(project, "ann", wait=600))
    await store.projects.status(project)
    store.end_long_polls()
    assert (await poll).state == "running"


async def test_a_full_holder_waits_until_one_of_their_leases_ends(store, project):
    await create_queued(store, project)
    first, _ = (await store.leases.take(project, "ann", count=5, max_held=2)).leases
    assert not (await store.leases.take(project, "ann", max_held=2)).leases
    poll = asyncio.create_task(lease(store, project, count=5, max_held=2, wait=60))
    await answer(store, project, first)
    assert await poll


async def test_only_a_pooled_query_is_credited_to_whom_the_answer_names(store, project):
    await create_queued(store, project)
    for pooled, name in ((True, "w1"), (True, None), (False, "w2")):
        await answer(store, project, await lease(store, project, "crowd", pooled=pooled), annotator=name)
    assert [each.annotator async for chunk in store.answers.stream(project) for each in chunk] == [
        "w1",
        None,
        "crowd",
    ]
    assert await store.answers.count(project, "w1") == 1


async def test_news_reaches_the_one_poll_that_can_use_it_however_many_are_ahead(store, project, monkeypatch):
    monkeypatch.setattr("samewise.store.leases.LOOK_SECONDS", 6000)
    await create(store, project, oracles={"crowd": {}, "expert": {}})
    crowd = [
        asyncio.create_task(store.leases.take(project, f"a{n}", wait=6000, oracle="crowd"))
        for n in range(100)
    ]
    expert = asyncio.create_task(lease(store, project, wait=6000, oracle="expert"))
    await store.projects.status(project)
    await publish(store, project, [(0, 1)], oracle="expert")
    await store.leases.release(project, (await expert).id)
    await publish(store, project, stop_reason="budget")
    assert {handout.state for handout in await asyncio.gather(*crowd)} == {"done"}


async def test_a_pair_that_one_oracle_gave_back_can_go_to_another(store, project):
    await create(store, project, oracles={"model": {}, "expert": {}})
    await publish(store, project, [(0, 1)], oracle="model")
    await store.leases.release(project, (await lease(store, project, oracle="model")).id, skip=False)
    await publish(store, project, [(0, 1)], oracle="expert")
    assert not (await store.leases.take(project, "ann", oracle="model")).leases
    assert await lease(store, project, oracle="expert")
