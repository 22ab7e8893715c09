from itertools import combinations

import pytest

from samewise import Settings
from samewise.store.fields import Fields
from samewise.store.rounds import Snapshot, Visitor
from tests.store.helpers import items
from worker.replica import Preparation, Replica
from worker.selection import select

PAIRS = list(combinations(range(4), 2))


@pytest.mark.parametrize(("imminent", "queued"), [(PAIRS[:2], PAIRS[2:]), (PAIRS, PAIRS)])
def test_pairs_about_to_be_leased_are_not_chosen_unless_there_are_no_others(imminent, queued):
    replica = Replica(items(4), None, Settings(strategy="uniform"), Preparation())
    snapshot = Snapshot(
        "p",
        "token",
        Fields({"room": 10**12, "room:default": 10**12}),
        out=[],
        present={Visitor("default", "ann"): 0},
        imminent=[(*pair, "default") for pair in imminent],
    )
    selection = select(replica, snapshot, 10)
    chosen = [
        sorted((replica.positions[each.left], replica.positions[each.right])) for each in selection.queries
    ]
    assert (sorted(map(tuple, chosen)), selection.stop_reason) == (queued, None)
