"""Handing out queries: a method's choice, within τ, the budget and what is already out."""

from collections.abc import Iterable
from itertools import repeat

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.loop import Loop
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pair_count
from samewise.run.checks import check_cost
from samewise.run.items import Catalog
from samewise.run.money import from_units, to_units
from samewise.run.settings import Settings
from samewise.run.spending import Ledger
from samewise.run.values import Query


class Desk:
    """Joins the loop, which knows pairs, to the ledger, which knows money."""

    def __init__(self, catalog: Catalog, ledger: Ledger, loop: Loop, settings: Settings) -> None:
        self.settings = settings
        self.rounds = 0
        self._catalog, self._ledger, self._loop = catalog, ledger, loop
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
        pair, ledger = self._catalog.pair, self._ledger
        ledger.replace_out(
            {
                pair(left, right): (ledger.oracle(oracle, priced=True), to_units(check_cost(cost)))
                for left, right, oracle, cost in queries
            }
        )

    def why_empty(self) -> str | None:
        """Say why nothing could be handed out even if every pair that is out came back; else `None`."""
        offers = self._ledger.offers(with_reserved=False)
        if np.isinf(offers).all() or self._too_little == self._ledger.room(with_reserved=False):
            return "budget"
        if not self._openings(offers).is_empty():
            return None
        listed = np.array([0.0 if oracle in self._ledger.prices else np.inf for oracle in range(len(offers))])
        return "exhausted" if self._openings(listed).is_empty() else "budget"

    def _fill(
        self, count: int, oracles: list[int] | None, annotator: int | None, avoid: Ints, group: int
    ) -> list[Query]:
        queries: list[Query] = []
        count, offers = min(count, pair_count(len(self._catalog))), self._ledger.offers(oracles)
        # A further pass is needed when one oracle's money runs out part-way and others must take over.
        while len(queries) < count and np.isfinite(offers).any():
            out = self._ledger.pairs_out()
            openings = self._openings(offers).without(np.concatenate([out, avoid]))
            openings.annotator, openings.out = annotator, out
            wanted = min(count - len(queries), self._ledger.most_answers(offers))
            pairs, chosen, lefts = self._select(wanted, group, openings, queries)
            if not len(pairs):
                break
            taken = self._reserve(pairs, chosen, lefts)
            queries += taken
            if len(queries) < count:
                offers = np.maximum(offers, self._ledger.offers(oracles))
            if not taken:
                offers[chosen] = np.inf
                if np.isinf(offers).all() and oracles is None:
                    self._too_little = self._ledger.room()
        return queries

    def _select(
        self, count: int, group: int, openings: Openings, before: list[Query]
    ) -> tuple[Ints, Ints, Ints]:
        """Return the pairs, their oracles, and the item that each has on its left."""
        loop, gold_share = self._loop, self.settings.gold_share
        if group == 1:
            pairs, oracles = loop.select(count, openings, gold_share)
            return pairs, oracles, items_of(pairs)[0]
        previous = self._catalog.index(before[-1].left, "left") if before else loop.evidence.last_left()
        grids = loop.select_grids(count, group, openings, gold_share, previous)
        rows = [(pair, grid.oracle, grid.item) for grid in grids for pair in grid.pairs.tolist()]
        pairs, oracles, lefts = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        return pairs, oracles, lefts

    def _reserve(self, pairs: Ints, oracles: Ints, lefts: Ints) -> list[Query]:
        costs = self._ledger.costs(pairs, oracles)
        taken = self._ledger.reserve(pairs, oracles, costs)
        if len(taken) < len(costs):
            pairs, oracles, costs = pairs[taken], oracles[taken], [costs[position] for position in taken]
            lefts = lefts[taken]
        amounts = {cost: from_units(cost) for cost in set(costs)}
        names = map(self._ledger.names.__getitem__, oracles.tolist())
        ids = (
            map(self._catalog.ids.__getitem__, each.tolist())
            for each in (lefts, np.add(*items_of(pairs)) - lefts)
        )
        rows = zip(*ids, names, map(amounts.__getitem__, costs), strict=True)
        return list(map(tuple.__new__, repeat(Query), rows))  # Twice as fast as the constructor.

    def _openings(self, prices: Floats) -> Openings:
        costs = self._ledger.pair_costs if self.settings.divide_by_cost else None
        loop = self._loop
        return Openings(loop.evidence, loop.item_count, prices, self.settings.tau, loop.constraints, costs)
