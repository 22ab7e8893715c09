"""Handing out queries: a method's choice, within τ, the budget and what is already out."""

from collections.abc import Iterable
from itertools import repeat

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.loop import Loop
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pair_count
from samewise.run.checks import check_cost
from samewise.run.items import ItemIndex
from samewise.run.money import from_units, to_units
from samewise.run.settings import Settings
from samewise.run.spending import Spending
from samewise.run.values import Query


class QuerySelector:
    """Chooses queries with the loop, and reserves their cost in `Spending`."""

    def __init__(self, item_index: ItemIndex, spending: Spending, loop: Loop, settings: Settings) -> None:
        self.settings = settings
        self.rounds = 0
        self._item_index, self._spending, self._loop = item_index, spending, loop
        # The room left when a whole selection last proved too dear. Only pair costs can cause that.
        self._too_little: object = None

    def hand_out(
        self, count: int, oracles: list[int] | None, annotator: int | None, avoid: Ints, group: int = 1
    ) -> list[Query]:
        """Put out up to `count` queries. An annotator gets a pair again only if no new one is left."""
        self.rounds += 1
        if annotator is not None:
            seen = np.concatenate([avoid, self._loop.answered_by(annotator)])
            if fresh := self._fill(count, oracles, annotator, seen, group):
                return fresh
        return self._fill(count, oracles, annotator, avoid, group)

    def set_out(self, queries: Iterable[Query]) -> None:
        """Let exactly these queries be out."""
        pair, spending = self._item_index.pair, self._spending
        spending.replace_out(
            {
                pair(left, right): (spending.oracle(oracle, priced=True), to_units(check_cost(cost)))
                for left, right, oracle, cost in queries
            }
        )

    def why_empty(self) -> str | None:
        """Say why nothing could be handed out even if every pair that is out came back; else `None`."""
        offers = self._spending.offers(with_reserved=False)
        if np.isinf(offers).all() or self._too_little == self._spending.room(with_reserved=False):
            return "budget"
        if not self._openings(offers).is_empty():
            return None
        listed = np.array(
            [0.0 if oracle in self._spending.prices else np.inf for oracle in range(len(offers))]
        )
        return "exhausted" if self._openings(listed).is_empty() else "budget"

    def _fill(
        self, count: int, oracles: list[int] | None, annotator: int | None, avoid: Ints, group: int
    ) -> list[Query]:
        queries: list[Query] = []
        count, offers = min(count, pair_count(len(self._item_index))), self._spending.offers(oracles)
        # A further pass is needed when one oracle's money runs out part-way and others must take over.
        while len(queries) < count and np.isfinite(offers).any():
            out = self._spending.pairs_out()
            openings = self._openings(offers).without(np.concatenate([out, avoid]))
            openings.annotator, openings.out = annotator, out
            wanted = min(count - len(queries), self._spending.most_answers(offers))
            pairs, chosen, lefts = self._select(wanted, group, openings, queries)
            if not len(pairs):
                break
            taken = self._reserve(pairs, chosen, lefts)
            queries += taken
            if len(queries) < count:
                offers = np.maximum(offers, self._spending.offers(oracles))
            if not taken:
                offers[chosen] = np.inf
                if np.isinf(offers).all() and oracles is None:
                    self._too_little = self._spending.room()
        return queries

    def _select(
        self, count: int, group: int, openings: Openings, before: list[Query]
    ) -> tuple[Ints, Ints, Ints]:
        """Return the pairs, their oracles, and the item that each has on its left."""
        loop, gold_share = self._loop, self.settings.gold_share
        if group == 1:
            pairs, oracles = loop.select(count, openings, gold_share)
            return pairs, oracles, items_of(pairs)[0]
        previous = self._item_index.index(before[-1].left, "left") if before else loop.evidence.last_left()
        grids = loop.select_grids(count, group, openings, gold_share, previous)
        rows = [(pair, grid.oracle, grid.item) for grid in grids for pair in grid.pairs.tolist()]
        pairs, oracles, lefts = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        return pairs, oracles, lefts

    def _reserve(self, pairs: Ints, oracles: Ints, lefts: Ints) -> list[Query]:
        costs = self._spending.costs(pairs, oracles)
        taken = self._spending.reserve(pairs, oracles, costs)
        if len(taken) < len(costs):
            pairs, oracles, costs = pairs[taken], oracles[taken], [costs[position] for position in taken]
            lefts = lefts[taken]
        amounts = {cost: from_units(cost) for cost in set(costs)}
        names = map(self._spending.names.__getitem__, oracles.tolist())
        ids = (
            map(self._item_index.ids.__getitem__, each.tolist())
            for each in (lefts, np.add(*items_of(pairs)) - lefts)
        )
        rows = zip(*ids, names, map(amounts.__getitem__, costs), strict=True)
        return list(map(tuple.__new__, repeat(Query), rows))  # Twice as fast as the constructor.

    def _openings(self, prices: Floats) -> Openings:
        costs = self._spending.pair_costs if self.settings.divide_by_cost else None
        loop = self._loop
        return Openings(loop.evidence, loop.item_count, prices, self.settings.tau, loop.constraints, costs)
