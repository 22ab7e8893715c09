"""The questions that `samewise label` asks before the engine's first round."""

import numpy as np
import pytest

from benchmarks.support.made_up_records import made_up
from samewise import Settings
from service.cli.labelling.opening import QUESTIONS, opening_pairs
from tests.store.helpers import create, publish

SETTINGS = Settings(seed=0)


def test_records_open_with_matches_and_near_misses():
    rows, truth = made_up("people", count=500)
    pairs = opening_pairs([{**row, "id": str(at)} for at, row in enumerate(rows)], None, SETTINGS)

    assert len(set(map(frozenset, pairs))) == QUESTIONS
    matches = sum(truth[int(left)] == truth[int(right)] for left, right in pairs)
    assert QUESTIONS / 5 < matches < QUESTIONS * 4 / 5


def test_vectors_open_with_nearest_neighbours():
    vectors = np.array([[0, 1], [9, 9], [0, 2], [9, 8]], np.float32)
    pairs = opening_pairs([{"id": name} for name in "abcd"], vectors, SETTINGS)
    assert sorted(map(sorted, pairs)) == [["a", "c"], ["b", "d"]]


@pytest.mark.parametrize(("count", "expected"), [(1, 0), (2, 1), (9, 8), (100, QUESTIONS)])
def test_items_that_say_nothing_open_with_any_pairs(count, expected):
    pairs = opening_pairs([{"id": str(number)} for number in range(count)], None, SETTINGS)
    assert len({frozenset(pair) for pair in pairs if pair[0] != pair[1]}) == len(pairs) == expected


@pytest.mark.parametrize("settings", [{"strategy": "maxexp"}, {"cost_field": "text"}])
def test_another_strategy_or_unequal_prices_wait_for_the_engine(settings):
    assert opening_pairs([{"id": "a"}, {"id": "b"}], None, Settings(**settings)) == []


async def test_the_opening_is_leased_at_its_price_until_the_first_round_replaces_it(store, project):
    async def taken():
        leases = (await store.leases.take(project, "ann")).leases
        return [(lease.left["id"], lease.right["id"], lease.cost) for lease in leases]

    await create(store, project, oracles={"crowd": {"cost": 3}, "expert": {"cost": 20}})
    for _ in range(2):
        await store.open_queue(project, [("i1", "i0"), ("i2", "i3")])
    assert await taken() == [("i1", "i0", 3)]
    await store.open_queue(project, [("i0", "i5")])
    assert await taken() == [("i2", "i3", 3)]

    await publish(store, project, [(4, 5)], oracle="crowd", cost=3)
    await store.open_queue(project, [("i0", "i5")])
    assert [await taken(), await taken()] == [[("i4", "i5", 3)], []]
