import math
from decimal import Decimal

import pytest

from samewise.store import Answer, InvalidInput, NotYours, UnknownQuery
from tests.store.helpers import answer, create, create_queued, lease, pair, publish


def unasked(value=1, left="i0", right="i1", **fields):
    return Answer(value, left=left, right=right, **fields)


async def in_force(store, project):
    return [logged async for chunk in store.answers.stream(project) for logged in chunk]


async def test_one_query_or_key_stores_one_answer(store, project):
    await create_queued(store, project)
    held = await lease(store, project)
    batch = [
        Answer(0.1234567890123456, held.id),
        Answer(-1, held.id),
        unasked(key="k"),
        unasked(key="k"),
        unasked(),
    ]
    first, second = await store.answers.add(project, batch), await store.answers.add(project, batch)
    assert (first.accepted, first.duplicates, second.accepted, second.duplicates) == (3, 2, 1, 4)
    logged = await in_force(store, project)
    assert [each.value for each in logged] == [0.1234567890123456, 1, 1, 1]
    assert (logged[0].annotator, logged[0].query_id, logged[1].annotator) == ("ann", held.id, None)


async def test_what_cannot_be_placed_is_listed_and_the_rest_kept(store, project):
    await create(store, project)
    batch = [unasked()] * 1000 + [unasked(right="who"), Answer(1, "what"), unasked(oracle="which"), unasked()]
    receipt = await store.answers.add(project, batch)
    assert receipt.accepted == 1001
    assert [(each.index, each.reason) for each in receipt.refused] == [
        (1000, 'unknown item "who"'),
        (1001, 'unknown query "what"'),
        (1002, 'unknown oracle "which"'),
    ]


@pytest.mark.parametrize(
    "bad",
    [
        unasked(1.5),
        unasked(math.nan),
        unasked(right="i0"),
        Answer(1),
        unasked(cost=-1),
        unasked(key="\ud800"),
    ],
)
async def test_a_malformed_answer_stores_nothing(store, project, bad):
    await create(store, project)
    with pytest.raises(InvalidInput):
        await store.answers.add(project, [unasked()] * 1001 + [bad])
    assert (await store.projects.status(project)).answers == 0


async def test_a_live_lease_is_paid_for_before_late_and_unasked_answers(store, project):
    await create_queued(store, project, budget=2)
    late, live = (await store.leases.take(project, "ann", count=2)).leases
    await store.leases.release(project, late.id, skip=False)
    receipt = await store.answers.add(project, [unasked(), Answer(1, late.id), Answer(1, live.id)])
    assert (receipt.accepted, [each.index for each in receipt.refused]) == (2, [1])
    await store.projects.update_settings(project, {"budget": 3})
    assert (await answer(store, project, late)).accepted == 1


async def test_spend_is_exact_beyond_what_a_float_holds(store, project):
    await create(store, project, oracles={"dear": {"cost": 999_999}, "cheap": {"cost": 0.000001}})
    await store.answers.add(project, [unasked(oracle="dear")] * 900 + [unasked(oracle="cheap")] * 7)
    status = await store.projects.status(project)
    assert status.spent == Decimal("899999100.000007")
    assert status.spent_by_oracle == {"dear": 899_999_100, "cheap": Decimal("0.000007")}


async def test_the_actual_cost_replaces_the_reservation_within_the_budget(store, project):
    await create_queued(store, project, budget=3)
    cheap, dear, too_dear = (await store.leases.take(project, "ann", count=3)).leases
    for held, cost in ((cheap, 0.25), (dear, 1.5), (too_dear, 9)):
        assert (await answer(store, project, held, cost=cost)).accepted == 1
    assert [each.cost for each in await in_force(store, project)] == [0.25, 1.5, 1]
    assert (await store.projects.status(project)).reserved == 0


async def test_an_annotator_answers_only_their_own_queries(store, project):
    await create_queued(store, project)
    mine, theirs = await lease(store, project), await lease(store, project, "bob")
    for other in (Answer(1, theirs.id), unasked(annotator="ann")):
        with pytest.raises(NotYours):
            await store.answers.add(project, [Answer(1, mine.id), other], annotator="ann")
    assert await in_force(store, project) == []


async def test_an_undo_refunds_and_leases_the_pair_anew(store, project):
    await create_queued(store, project, budget=1)
    held = await lease(store, project)
    await answer(store, project, held)
    with pytest.raises(NotYours):
        await store.answers.undo(project, query_id=held.id, annotator="bob")
    again = await store.answers.undo(project, query_id=held.id, annotator="ann")
    assert await store.answers.undo(project, query_id=held.id, annotator="ann") == again
    assert (pair(again), again.id != held.id) == (pair(held), True)
    assert (await answer(store, project, held)).duplicates == 1
    await answer(store, project, again, -1)
    assert [each.value for each in await in_force(store, project)] == [-1]
    (totals,) = [each for each in await store.totals.read() if each.status.id == project]
    assert (totals.status.answers, totals.status.spent, totals.answers_accepted) == (1, 1, 2)
    assert totals.answer_seconds.buckets[-1] == ("+Inf", 2)


async def test_the_owners_undo_reopens_a_project_and_queues_the_pair(store, project):
    await create(store, project)
    await store.answers.add(project, [unasked(left="i3", key="k")])
    await publish(store, project, stop_reason="budget")
    assert await store.answers.undo(project, key="k") is None
    assert pair(await lease(store, project)) == ("i3", "i1")


@pytest.mark.parametrize(
    "name", [{"key": "no"}, {"query_id": "no"}, {"answer_id": -1}, {"answer_id": 10**30}, {}]
)
async def test_there_is_no_undo_of_what_was_never_answered(store, project, name):
    await create(store, project)
    with pytest.raises(UnknownQuery):
        await store.answers.undo(project, **name)
