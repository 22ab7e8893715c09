import asyncio
from collections import Counter

import pytest

from samewise.store import Answer
from tests.store.helpers import answer, create, items, lease, pair
from tests.worker.helpers import annotate, finished, folded, groups, status_when, truth

pytestmark = pytest.mark.usefixtures("worker")
MAXEXP = {"strategy": "maxexp", "seed": 0}


async def test_annotators_find_the_clusters_and_keep_to_tau(store, project):
    await create(store, project, 12, tau=2, **MAXEXP)
    met = await asyncio.gather(*(annotate(store, project, f"a{n}", count=1 + n) for n in range(4)))
    assert set(Counter(each for pairs in met for each in pairs).values()) == {2}
    status = await finished(store, project)
    assert (status.stop_reason, status.answers, status.answers_folded, status.spent) == (
        "exhausted",
        132,
        132,
        132,
    )
    assert await groups(store, project) == [list(range(first, 12, 3)) for first in range(3)]


@pytest.mark.parametrize("strategy", ["maxexp", "uniform"])
@pytest.mark.parametrize(
    ("count", "value", "budget", "reason", "clusters"),
    [
        (0, 1, None, "too_few_items", 0),
        (1, 1, None, "too_few_items", 1),
        (2, 1, None, "exhausted", 1),
        (5, 1, None, "exhausted", 1),
        (5, -1, None, "exhausted", 5),
        (40, 1, 2.5, "budget", None),
        (40, 1, 0, "budget", None),
    ],
)
async def test_odd_projects_end_cleanly(store, project, strategy, count, value, budget, reason, clusters):
    await create(store, project, count, strategy=strategy, budget=budget, tau=2, seed=0)
    await annotate(store, project, judge=lambda *_: value)
    status = await finished(store, project)
    assert status.stop_reason == reason
    assert status.clusters == clusters if budget is None else status.spent == int(budget)


async def test_a_lone_annotator_repeats_a_pair_only_after_all_others(store, project):
    await create(store, project, 7, tau=2, **MAXEXP)
    met = await annotate(store, project)
    assert (len(set(met[:21])), len(met)) == (21, 42)


async def test_only_skipped_pairs_left_is_done_until_a_newcomer_takes_one(store, project):
    await create(store, project, 4, tau=1, **MAXEXP)
    met = await annotate(store, project, judge=lambda *ids: None if "i0" in ids else 1)
    assert len(met) == len(set(met)) == 6
    assert (await finished(store, project)).stop_reason == "skipped"
    assert len(await annotate(store, project, "bob")) == 3
    assert (await finished(store, project)).stop_reason == "exhausted"


@pytest.mark.parametrize("oracles", [["default"], ["crowd", "expert"]])
async def test_a_project_that_ended_on_skips_is_restored_as_done(store, project, oracles):
    await create(store, project, 4, tau=1, oracles={name: {"cost": 1} for name in oracles}, **MAXEXP)
    await asyncio.gather(
        *(
            annotate(store, project, f"é/{name}", lambda *ids: None if "i0" in ids else 1, oracle=name)
            for name in oracles
        )
    )
    assert (await finished(store, project)).stop_reason == "skipped"

    await store.backups.restore(store.backups.dump(project), copy := f"{project}-copy")
    status = await status_when(store, copy, lambda status: status.queued)
    assert (status.state, status.stop_reason) == ("done", "skipped")
    taken = [await store.leases.take(copy, "bob", count=9, oracle=name) for name in oracles]
    assert {frozenset(pair(held)) for handout in taken for held in handout.leases} == {
        frozenset(("i0", other)) for other in ("i1", "i2", "i3")
    }


async def test_an_abandoned_lease_stalls_nothing_and_its_late_answer_counts_once(store, project):
    await create(store, project, 4, tau=1, **MAXEXP)
    abandoned = await lease(store, project, "gone", wait=60, seconds=0.3)
    assert frozenset(pair(abandoned)) in await annotate(store, project)
    receipts = [await answer(store, project, abandoned) for _ in range(2)]
    assert [receipt.accepted for receipt in receipts] == [1, 0]
    assert (await finished(store, project)).answers_folded == 7


async def test_a_raised_budget_an_undo_and_new_items_each_resume_a_project(store, project):
    await create(store, project, 4, tau=1, budget=4, **MAXEXP)
    assert len(await annotate(store, project)) == 4
    await store.projects.update_settings(project, {"budget": None})
    assert len(await annotate(store, project)) == 2
    await store.answers.undo(project, answer_id=1)
    assert len(await annotate(store, project)) == 1
    before = (await store.clusters.read(project)).labels
    await store.projects.add_items(project, items(1, start=4))
    assert len(await annotate(store, project)) == 4
    assert await groups(store, project) == [[0, 3], [1, 4], [2]]
    assert (await store.clusters.read(project)).labels[0] == before[0]


async def test_answers_are_folded_though_nobody_asks_for_more(store, project):
    await create(store, project, 3, **MAXEXP)
    await store.projects.pause(project)
    pairs = [("i0", "i1"), ("i0", "i2"), ("i1", "i2")]
    await store.answers.add(project, [Answer(truth(*ids), left=ids[0], right=ids[1]) for ids in pairs])
    assert (await folded(store, project)).clusters == 3


async def test_a_project_made_anew_under_the_same_id_starts_afresh(store, project):
    for value, clusters in ((1, 1), (-1, 4)):
        await create(store, project, 4, tau=1, **MAXEXP)
        await annotate(store, project, judge=lambda *_, value=value: value)
        assert (await finished(store, project)).clusters == clusters
        await store.projects.delete(project)
