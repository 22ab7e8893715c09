import pytest

from samewise.store import Answer, rounds
from samewise.store.connection import Connection
from samewise.store.rounds import Visitor
from tests.store.helpers import answer, begin, create, create_queued, items, lease, outcome, pair, publish

STRAY = [Answer(1, left="i2", right="i3")]


async def test_one_round_runs_at_a_time(store, project):
    await create(store, project)
    await begin(store, project)
    await store.answers.add(project, STRAY)
    assert await store.rounds.begin(project, "other") is None


async def test_only_its_own_worker_replaces_a_round_before_the_lock_runs_out(store, project, monkeypatch):
    monkeypatch.setattr(rounds, "LOCK_SECONDS", 600)
    await create(store, project)
    given_up = await begin(store, project)
    assert await store.rounds.begin(project, "other", again=True) is None
    again = await store.rounds.begin(project, "worker", again=True)
    assert not await store.rounds.publish(given_up, outcome(), "worker")
    assert await store.rounds.publish(again, outcome(), "worker")


async def test_a_stalled_worker_cannot_publish_over_a_newer_round(store, project, monkeypatch):
    monkeypatch.setattr(rounds, "LOCK_SECONDS", 0.01)
    await create(store, project)
    stalled = await begin(store, project, "stalled")
    await publish(store, project, [(0, 1)])
    assert not await store.rounds.hold(stalled)
    assert not await store.rounds.publish(stalled, outcome([(2, 3)]), "stalled")
    assert pair(await lease(store, project)) == ("i0", "i1")


async def test_the_worker_that_has_the_project_in_memory_goes_first(store, project):
    await create(store, project)
    await publish(store, project, head_start_seconds=600)
    await store.answers.add(project, STRAY)
    assert await store.rounds.begin(project, "other") is None
    assert await begin(store, project)


async def test_pairs_taken_during_a_round_are_not_queued_again(store, project):
    await create_queued(store, project)
    await store.answers.add(project, [Answer(1, left="i4", right="i5")])
    snapshot = await begin(store, project)
    await answer(store, project, await lease(store, project))
    await store.answers.add(project, STRAY)
    await store.rounds.publish(snapshot, outcome([(0, 1), (2, 3), (1, 4)]), "worker")
    assert [pair(held) for held in (await store.leases.take(project, "bob", count=9)).leases] == [
        ("i1", "i4")
    ]
    assert (await store.projects.status(project)).answers_folded == 1


async def test_a_stop_waits_for_leases_and_their_answers(store, project):
    await create(store, project)
    await publish(store, project, [(0, 1)])
    held = await lease(store, project)
    await publish(store, project, stop_reason="target")
    assert (await store.projects.status(project)).state == "running"
    await answer(store, project, held)
    assert (await store.projects.status(project)).state == "running"
    await publish(store, project, stop_reason="target")
    status = await store.projects.status(project)
    assert (status.state, status.stop_reason, status.answers_folded) == ("done", "target", 1)


CHANGES = {
    "answer": lambda store, project: store.answers.add(project, STRAY),
    "settings": lambda store, project: store.projects.update_settings(project, {"budget": 99}),
    "items": lambda store, project: store.projects.add_items(project, items(1, 6)),
}


@pytest.mark.parametrize("change", CHANGES)
async def test_a_change_during_or_after_the_last_round_keeps_a_project_running(store, project, change):
    await create(store, project)
    snapshot = await begin(store, project)
    await CHANGES[change](store, project)
    await store.rounds.publish(snapshot, outcome(stop_reason="budget"), "worker")
    assert (await store.projects.status(project)).state == "running"

    await store.projects.delete(project)
    await create(store, project)
    await publish(store, project, stop_reason="budget")
    await CHANGES[change](store, project)
    assert (await store.projects.status(project)).state == "running"
    assert await begin(store, project)


async def test_an_idle_annotator_asks_for_no_further_round(store, project):
    await create(store, project)
    await store.leases.take(project, "ann", count=7)
    snapshot = await begin(store, project)
    assert snapshot.present == {Visitor("default", "ann"): 7}
    await store.rounds.publish(snapshot, outcome(verdicts={Visitor("default", "ann"): "idle"}), "worker")
    await store.leases.take(project, "ann")
    assert await store.rounds.begin(project, "worker") is None
    await store.leases.take(project, "bob")
    assert await begin(store, project)


async def test_every_script_is_safe_to_run_twice(store, project, monkeypatch):
    run = Connection.run

    async def twice(*args, **kwargs):
        await run(*args, **kwargs)
        return await run(*args, **kwargs)

    monkeypatch.setattr(Connection, "run", twice)
    await create_queued(store, project, budget=9)
    await store.projects.add_items(project, items(1, 6))
    answered, skipped, kept = (await store.leases.take(project, "ann", count=3)).leases
    await store.leases.renew(project, kept.id)
    await store.leases.release(project, skipped.id)
    await answer(store, project, answered)
    assert (await store.answers.add(project, STRAY * 2)).accepted == 2
    await store.answers.undo(project, query_id=answered.id, annotator="ann")
    status = await store.projects.update_settings(project, {"budget": 8})
    assert (status.items, status.round, status.answers, status.spent, status.reserved) == (7, 1, 2, 2, 2)


@pytest.mark.parametrize("oracle", ["crowd", '"123456789{"a', "123456789{"])
async def test_a_round_sees_the_head_of_the_queue(store, project, oracle):
    await create(store, project, oracles={oracle: {}})
    await publish(store, project, [(4, 5), (0, 3), (1, 2), (0, 1)], oracle=oracle, leases_a_round=2)
    await answer(store, project, await lease(store, project))
    assert (await begin(store, project)).imminent == [(0, 3, oracle), (1, 2, oracle)]
