import asyncio

import numpy as np
import pytest

from oracle_adapters import LeaveLease, OracleError, ReplayOracle, SimulatedOracle
from tests.adapters.helpers import planted, query

TRUTH = {"a": "x", "b": "x", "c": "y"}


async def many(oracle, asked, count=2000):
    return await asyncio.gather(*(oracle.answer(asked) for _ in range(count)), return_exceptions=True)


async def test_simulated_answers_follow_the_truth_but_for_the_noise():
    oracle = SimulatedOracle(TRUTH, noise=0.2, seed=0)
    assert (await many(oracle, query("a", "b"))).count(1) == pytest.approx(1800, abs=50)
    assert (await many(oracle, query("a", "c"))).count(-1) == pytest.approx(1800, abs=50)


async def test_a_simulated_annotator_walks_away_as_often_as_told():
    replies = await many(SimulatedOracle(TRUTH, abandon=0.25, seed=0), query())
    assert sum(isinstance(reply, LeaveLease) for reply in replies) == pytest.approx(500, abs=60)


async def test_simulated_response_times_have_the_given_mean_and_a_long_tail(monkeypatch):
    waits = []

    async def note(seconds):
        waits.append(seconds)

    monkeypatch.setattr(asyncio, "sleep", note)
    await many(SimulatedOracle(TRUTH, response_seconds=4, seed=0), query())
    assert np.mean(waits) == pytest.approx(4, rel=0.1)
    assert np.quantile(waits, 0.99) > 20


async def test_a_persistent_oracle_repeats_its_errors():
    oracle = SimulatedOracle(planted(1000, 1), noise=0.2, persistent=True, seed=0)
    first = [await oracle.answer(query("item-0", f"item-{number}")) for number in range(1, 1000)]
    again = [await oracle.answer(query(f"item-{number}", "item-0")) for number in range(1, 1000)]
    assert first == again
    assert first.count(-1) == pytest.approx(100, abs=30)


async def test_confused_clusters_look_alike_and_the_others_do_not():
    oracle = SimulatedOracle(planted(5, 5), noise=0, confused=[(0, 1), (2, 1)])
    assert [await oracle.answer(query("item-0", f"item-{other}")) for other in (1, 2, 3)] == [1, 1, -1]
    with pytest.raises(OracleError, match="cluster 9"):
        SimulatedOracle(planted(5, 5), confused=[(0, 9)])


async def test_an_item_missing_from_the_truth_is_named():
    with pytest.raises(OracleError, match="'stranger'"):
        await SimulatedOracle(TRUTH).answer(query("a", "stranger"))


@pytest.mark.parametrize("setting", [{"noise": 2}, {"abandon": -1}, {"response_seconds": float("nan")}])
def test_impossible_behaviour_is_refused(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        SimulatedOracle(TRUTH, **setting)


async def test_replay_draws_from_the_pairs_answers_in_either_order():
    oracle = ReplayOracle(
        [("a", "b", 1), ("b", "a", 1), ("a", "b", 1), ("b", "a", -1), ("a", "c", 0)], seed=0
    )
    replies = await many(oracle, query("b", "a"))
    assert set(replies) == {1, -1}
    assert replies.count(1) == pytest.approx(1500, abs=60)
    assert await oracle.answer(query("c", "a")) == 0


async def test_replay_skips_a_pair_that_was_never_recorded():
    assert await ReplayOracle([("a", "b", 1)]).answer(query("a", "c")) is None
