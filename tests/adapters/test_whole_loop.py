"""The simulated oracle against real service, worker and Redis processes."""

import asyncio
from collections import Counter

import pytest

from oracle_adapters import ReplayOracle, SimulatedOracle, run_oracle
from oracle_adapters.runner import numbered
from tests.adapters.helpers import Scripted, found_groups, groups, pair_of, planted, take


class Watched(SimulatedOracle):
    """Notes every query, and each pair that two annotators held at once."""

    def __init__(self, *args, **kwargs):
        super().__init__(*args, **kwargs)
        self.asked, self.held, self.shared = [], set(), []

    async def answer(self, query):
        self.asked.append(query)
        if pair_of(query) in self.held:
            self.shared.append(query)
        self.held.add(pair_of(query))
        try:
            return await super().answer(query)
        finally:
            self.held.discard(pair_of(query))


async def test_a_noisy_crowd_finds_the_planted_clusters(client, project_id, transport):
    truth = planted(24, 3)
    await client.create(project_id, list(truth), {"strategy": "maxexp", "budget": 700, "batch_size": 60})
    crowd = Watched(truth, noise=0.1, noise_kind="paper", response_seconds=0.001, seed=1)
    tally = await run_oracle(crowd, transport, annotators=numbered("ann", 6), batch=5)

    status = await client.status(project_id)
    assert (status["state"], status["stop_reason"]) == ("done", "budget")
    assert status["spent"] == status["answers"] == status["answers_folded"] == tally.answered == 700
    assert await found_groups(client, project_id) == groups(truth)
    assert len({query.annotator for query in crowd.asked}) == 6
    assert len({query.id for query in crowd.asked}) == 700
    assert crowd.shared == []


async def test_abandoned_leases_expire_and_the_whole_budget_is_still_used(client, project_id, over_http):
    truth = planted(12, 3)
    await client.create(project_id, list(truth), {"strategy": "uniform", "budget": 30, "lease_seconds": 1})
    crowd = Watched(truth, abandon=0.2, seed=2)
    await run_oracle(crowd, over_http, annotators=numbered("ann", 3))
    assert len(crowd.asked) > 30
    assert (await client.status(project_id))["answers"] == 30


async def test_a_slow_annotator_holds_up_nobody(client, project_id, over_http):
    truth = planted(12, 3)
    await client.create(project_id, list(truth), {"strategy": "uniform", "budget": 40, "batch_size": 5})
    others_finished = asyncio.Event()
    holding = asyncio.Event()

    async def dawdle():
        holding.set()
        await others_finished.wait()
        return 1

    async def last_of_the_others():
        others_finished.set()
        return 1

    slow = asyncio.create_task(run_oracle(Scripted(dawdle), over_http, annotators=["slow"]))
    await holding.wait()
    quick = await run_oracle(Scripted(*[1] * 38, last_of_the_others), over_http, annotators=["quick"])
    assert (quick.answered, (await slow).answered) == (39, 1)


@pytest.mark.parametrize(
    "truth",
    [planted(0, 1), planted(1, 1), planted(2, 1), planted(2, 2), planted(6, 1), planted(6, 6)],
    ids=["no items", "one item", "two alike", "two different", "all alike", "all different"],
)
@pytest.mark.parametrize("settings", [{"strategy": "maxexp", "tau": 2}, {}], ids=["maxexp", "defaults"])
async def test_small_and_extreme_projects_end_by_themselves(client, project_id, over_http, truth, settings):
    await client.create(project_id, list(truth), settings)
    await run_oracle(SimulatedOracle(truth, noise=0), over_http, annotators=numbered("ann", 3), batch=5)
    status = await client.status(project_id)
    assert status["state"] == "done"
    assert status["stop_reason"]
    assert await found_groups(client, project_id) == groups(truth)


async def test_a_budget_below_one_batch_is_spent_exactly(client, project_id, over_http):
    truth = planted(20, 4)
    await client.create(project_id, list(truth), {"budget": 3, "batch_size": 50})
    await run_oracle(SimulatedOracle(truth), over_http, annotators=numbered("ann", 5), batch=10)
    status = await client.status(project_id)
    assert (status["answers"], status["spent"], status["stop_reason"]) == (3, 3, "budget")


async def test_a_lone_annotator_gets_every_pair_once_before_any_twice(client, project_id, over_http):
    truth = planted(5, 2)
    await client.create(project_id, list(truth), {"strategy": "uniform", "tau": 2})
    alone = Watched(truth, noise=0)
    await run_oracle(alone, over_http)
    pairs = [pair_of(query) for query in alone.asked]
    assert len(set(pairs[:10])) == 10
    assert set(Counter(pairs).values()) == {2}


async def test_a_project_with_only_skipped_pairs_left_ends(client, project_id, over_http):
    await client.create(project_id, ["a", "b", "c"], {"strategy": "uniform", "tau": 1})
    tally = await run_oracle(ReplayOracle([("b", "a", 1)]), over_http)
    assert (tally.answered, tally.skipped) == (1, 2)
    assert (await client.status(project_id))["stop_reason"]


async def test_late_repeated_and_reordered_answers_count_once(client, project_id, over_http):
    truth = planted(6, 2)
    await client.create(project_id, list(truth), {"strategy": "uniform", "tau": 1, "lease_seconds": 1})
    forgotten = [lease.query for lease in await take(over_http, "late", count=3)]
    on_time = await run_oracle(SimulatedOracle(truth, noise=0), over_http, batch=5)
    assert on_time.answered == 15

    late = [{"query_id": query.id, "value": 0} for query in forgotten]
    receipt = await client.answer(project_id, late[::-1] + late)
    assert (receipt["accepted"], receipt["duplicates"]) == (len(late), len(late))
    await run_oracle(Scripted(RuntimeError("nothing is left to ask")), over_http)
    status = await client.status(project_id)
    assert status["answers"] == status["answers_folded"] == 15 + len(late)
