import pytest

from samewise.store import Answer, UnknownQuery
from tests.store.helpers import answer, create_queued, lease


async def test_each_annotator_is_counted_and_timed(store, project):
    await create_queued(store, project)
    await answer(store, project, await lease(store, project, "a:1"))
    await lease(store, project, "a:1")
    await store.answers.add(project, [Answer(1, left="i0", right="i5", annotator="bob")] * 2)
    leasing, posting = await store.annotators.read(project)
    assert (leasing.name, leasing.answers, leasing.leases, leasing.seconds >= 0) == ("a:1", 1, 1, True)
    assert (posting.name, posting.answers, posting.leases, posting.seconds) == ("bob", 2, 0, None)


async def test_a_discarded_annotator_is_left_out_until_restored(store, project):
    await create_queued(store, project)
    await answer(store, project, await lease(store, project))
    await store.annotators.discard(project, "ann")
    assert (await store.leases.take(project, "ann", wait=600)).capped
    assert await anext(store.answers.stream(project)) == []
    assert len(await anext(store.answers.stream(project, discarded=True))) == 1
    await store.annotators.restore(project, "ann")
    assert len(await anext(store.answers.stream(project))) == 1
    assert await lease(store, project)
    with pytest.raises(UnknownQuery):
        await store.annotators.discard(project, "nobody")


async def test_a_failed_attempt_is_charged_once_and_at_most_its_reservation(store, project):
    await create_queued(store, project, budget=1)
    held = await lease(store, project)
    for _ in range(2):
        await store.leases.release(project, held.id, cost=7)
    status = await store.projects.status(project)
    assert (status.spent, status.answers, status.reserved) == (1, 0, 0)
