"""Grids: several pairs that share one item, so that they can be answered on one screen."""

from collections import defaultdict
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.core.method import Selection
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pairs_of

_DRAWS_A_PLACE = 4


class Grid(NamedTuple):
    """Pairs that all hold `item`, for one oracle."""

    item: int
    pairs: Ints
    oracle: int


class GridRequest(NamedTuple):
    """Asks for `pair_count` pairs in grids of up to `size`."""

    pair_count: int
    size: int
    required: Selection
    """Pairs that must each be in a grid, whatever they are worth."""
    previous: int
    """The item of the grid before, or -1. Two grids in a row never share theirs: they would read as one."""


@runtime_checkable
class GridMethod(Protocol):
    """A `Method` that can judge a grid as a whole."""

    def select_grids(self, request: GridRequest, openings: Openings, rng: np.random.Generator) -> list[Grid]:
        """Choose grids of distinct pairs that `openings` allows, best first. The loop makes up any lack."""


def gathered(
    chosen: Selection, request: GridRequest, item_count: int, openings: Openings, rng: np.random.Generator
) -> list[Grid]:
    """Make grids of pairs that were chosen one by one, and fill their empty places at random."""
    pairs, oracles = (np.append(*columns).tolist() for columns in zip(request.required, chosen, strict=True))
    ends = np.column_stack(items_of(np.array(pairs, np.int64))).tolist()
    around = defaultdict(list)
    for pair, oracle, both in zip(pairs, oracles, ends, strict=True):
        for item in both:
            around[item, oracle].append(pair)
    grids: list[Grid] = []
    taken: set[int] = set()
    missing, previous = request.pair_count, request.previous
    for pair, oracle, both in zip(pairs, oracles, ends, strict=True):
        if pair in taken or not missing:
            continue
        left = {item: [each for each in around[item, oracle] if each not in taken] for item in both}
        item = max((end for end in both if end != previous), key=lambda end: len(left[end]))
        others = rng.choice(item_count, min(_DRAWS_A_PLACE * request.size, item_count), replace=False)
        filler = pairs_of(others[others != item], np.array(item))
        filler = filler[openings.oracles_allowed(filler)[:, oracle]].tolist()
        offered = [each for each in dict.fromkeys([pair, *left[item], *filler]) if each not in taken]
        shown = offered[: min(request.size, missing)]
        taken.update(shown)
        grids.append(Grid(item, rng.permutation(shown), oracle))
        missing, previous = missing - len(shown), item
    return grids
