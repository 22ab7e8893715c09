"""What a project's owner does and sees, from the store through the worker and back."""

import asyncio
import threading
from itertools import combinations

import numpy as np
import pytest

from samewise import InputError, Settings
from samewise.errors import ContradictionError
from samewise.store import Answer, Point, UnknownQuery
from tests.store.helpers import create, items
from tests.worker.helpers import annotate, finished, groups, running_worker, status_when, truth
from worker import round as rounds
from worker.replica import Replica
from worker.reporting import MOST_POINTS, extended

TRUE_GROUPS = [[0, 3], [1, 4], [2, 5]]


async def answered_project(store, project, **settings):
    """Its budget is spent, so that it is done whenever the worker has caught up."""
    pairs = list(combinations([item["id"] for item in items(6)], 2))
    await create(store, project, 6, budget=3 * len(pairs), seed=0, **settings)
    answers = [Answer(truth(a, b), left=a, right=b, annotator=name) for a, b in pairs for name in "abc"]
    await store.answers.add(project, answers)
    assert await final_groups(store, project) == TRUE_GROUPS


async def final_groups(store, project):
    await finished(store, project)
    return await groups(store, project)


async def test_corrections_hold_over_a_restart_until_undone(store, project, redis_url):
    async with running_worker(redis_url):
        await answered_project(store, project)
        merged = await store.corrections.merge(project, "i0", "i1")
        assert await final_groups(store, project) == [[0, 1, 3, 4], [2, 5]]
    taken_out = await store.corrections.take_out(project, "i2")
    assert await store.corrections.read(project) == [merged, taken_out]
    assert (merged.action, merged.items, taken_out.items) == ("merge", ["i0", "i1"], ["i2"])
    async with running_worker(redis_url):
        assert await final_groups(store, project) == [[0, 1, 3, 4], [2], [5]]
        for correction in (merged, taken_out, merged):
            await store.corrections.undo(project, correction.id)
        assert await final_groups(store, project) == TRUE_GROUPS


async def test_a_correction_that_cannot_hold_is_refused_with_the_reason(store, project, worker):
    await answered_project(store, project)
    moved = await store.corrections.move(project, "i0", "i1")
    assert await final_groups(store, project) == [[0, 1, 4], [2, 5], [3]]
    with pytest.raises(ContradictionError, match=f"correction {moved.id}"):
        await store.corrections.move(project, "i0", "i3")
    with pytest.raises(InputError, match="to: no item"):
        await store.corrections.move(project, "i0", "nobody")
    with pytest.raises(UnknownQuery):
        await store.corrections.undo(project, 1)
    assert await store.corrections.read(project) == [moved]


async def test_discarding_an_annotator_takes_their_answers_out_of_the_clusters(store, project, worker):
    await create(store, project, 2, strategy="maxexp", budget=4)
    answers = [
        Answer(1 if name == "liar" else -1, left="i0", right="i1", annotator=name)
        for name in ["liar"] * 3 + ["ann"]
    ]
    await store.answers.add(project, answers)
    assert await final_groups(store, project) == [[0, 1]]
    await store.annotators.discard(project, "liar")
    assert await final_groups(store, project) == [[0], [1]]
    await store.annotators.restore(project, "liar")
    assert await final_groups(store, project) == [[0, 1]]


async def test_error_rates_and_the_history_are_published(store, project, worker):
    await answered_project(store, project)
    await store.projects.update_settings(project, {"budget": 47})
    await store.answers.add(
        project, [Answer(1, left="i0", right=other, annotator="yes") for other in ("i1", "i2")]
    )
    await finished(store, project)
    invented = {each.name: each.quality.invented[1] for each in await store.annotators.read(project)}
    assert max(invented, key=invented.get) == "yes"
    assert list(await store.reports.oracles(project)) == ["default"]
    assert [point[1:4] for point in await store.reports.history(project)][-2:] == [(45, 45, 3), (47, 47, 3)]


def test_the_history_stays_short_and_even():
    history = []
    for answers in range(3000):
        history = extended(history, Point(0, answers, 0, 0, None))
        assert len(history) <= MOST_POINTS
    counts = [point.answers for point in history]
    assert (counts[0], counts[-1]) == (0, 2999)
    assert 0 < min(np.diff(counts)) <= max(np.diff(counts)) < 100


async def test_a_long_preparation_shows_and_holds_up_no_other_project(store, project, worker, monkeypatch):
    go_on, prepare = threading.Event(), Replica.__init__

    def slowly(replica, given, *rest):
        given = list(given)
        go_on.wait(60 if len(given) == 9 else 0)
        prepare(replica, given, *rest)

    monkeypatch.setattr(Replica, "__init__", slowly)
    monkeypatch.setattr(rounds, "HEARTBEAT_SECONDS", 0.02)
    await create(store, project, 9, budget=0)
    await status_when(store, project, lambda status: "preparation" in status.report)
    await create(store, "small", 4, budget=2)
    assert len(await annotate(store, "small")) == 2
    assert (await store.projects.status(project)).report["preparation"]["stage"] == "preparing items"
    go_on.set()
    assert "preparation" not in (await finished(store, project)).report


async def test_items_with_vectors_can_be_added(store, project, worker):
    vectors = np.eye(3)[np.arange(12) % 3] + np.random.default_rng(0).normal(0, 0.01, (12, 3))
    await store.projects.create(project, items(9), Settings(strategy="maxexp", tau=1, seed=0), vectors[:9])
    await annotate(store, project, count=9)
    before = (await store.clusters.read(project)).labels
    await store.projects.add_items(project, items(3, start=9), vectors[9:])
    await annotate(store, project, count=9)
    assert list((await store.clusters.read(project)).labels) == [*before, *before[:3]]


async def test_settings_that_do_not_fit_the_items_are_refused(store, project):
    with pytest.raises(InputError, match="source_field"):
        await create(store, project, source_field="shop")
    await store.projects.create(project, [{"id": "a", "x": 1}], Settings(vector_fields=["x"]))
    with pytest.raises(InputError, match="gold"):
        await store.projects.update_settings(project, {"gold": [["a", "b", True]]})
    with pytest.raises(InputError, match="must be a number"):
        await store.projects.add_items(project, [{"id": "b", "x": "text"}])


async def test_an_oracle_at_its_cap_leaves_the_rest_to_another(store, project, worker):
    oracles = {"model": {"cost": 0.1, "cap": 0.3}, "expert": {"cost": 2}}
    await create(store, project, 4, strategy="uniform", tau=1, oracles=oracles)
    await asyncio.gather(*(annotate(store, project, name, oracle=name) for name in oracles))
    status = await finished(store, project)
    assert (status.stop_reason, *map(float, status.spent_by_oracle.values())) == ("budget", 12, 0.3)
