"""Handing out queries: a method's choice, within τ, the budget and what is already out."""

from collections.abc import Iterable

import numpy as np

from samewise._catalog import Catalog
from samewise._ledger import Ledger, checked_units
from samewise._money import from_units
from samewise._records import Query
from samewise.engine.arrays import Floats, Ints
from samewise.engine.loop import Loop
from samewise.engine.openings import Openings
from samewise.engine.pairs import pair_count


class Desk:
    """Joins the loop, which knows pairs, to the ledger, which knows money."""

    def __init__(self, catalog: Catalog, ledger: Ledger, loop: Loop, tau: int | None) -> None:
        self.tau = tau
        self._catalog, self._ledger, self._loop = catalog, ledger, loop

    def hand_out(
        self, count: int, oracles: list[int] | None, annotator: int | None, avoid: Ints
    ) -> list[Query]:
        """Put out up to `count` queries. An annotator gets a pair again only if no new one is left."""
        if annotator is not None:
            seen = np.concatenate([avoid, self._loop.answered_by(annotator)])
            if fresh := self._fill(count, oracles, annotator, seen):
                return fresh
        return self._fill(count, oracles, annotator, avoid)

    def set_out(self, leased: Iterable[Query], queued: Iterable[Query]) -> None:
        """Let exactly these queries be out. Only the leased ones reserve their cost."""
        self._ledger.replace_out(
            {
                self._catalog.pair(query.left, query.right): (
                    self._ledger.oracle(query.oracle, priced=True),
                    checked_units(query.cost) if reserves else 0,
                )
                for queries, reserves in ((queued, False), (leased, True))
                for query in queries
            }
        )

    def useless(self, queries: list[Query]) -> list[Query]:
        """Pick the queries that their oracle may no longer be asked, or that are no longer worth it."""
        pairs = self._catalog.pairs((query.left, query.right) for query in queries)
        oracles = np.array([self._ledger.oracle(query.oracle, priced=True) for query in queries], np.int64)
        allowed = self._openings(self._ledger.offers(with_reserved=False)).oracles_allowed(pairs)
        useful = allowed[np.arange(len(pairs)), oracles] & self._loop.method.worth_asking(pairs)
        return [query for query, keep in zip(queries, useful, strict=True) if not keep]

    def why_empty(self) -> str | None:
        """Say why nothing could be handed out even if every pair that is out came back; else `None`."""
        offers = self._ledger.offers(with_reserved=False)
        if np.isinf(offers).all():
            return "budget"
        if not self._openings(offers).is_empty():
            return None
        listed = np.array([0.0 if oracle in self._ledger.prices else np.inf for oracle in range(len(offers))])
        return "exhausted" if self._openings(listed).is_empty() else "budget"

    def _fill(self, count: int, oracles: list[int] | None, annotator: int | None, avoid: Ints) -> list[Query]:
        queries: list[Query] = []
        count = min(count, pair_count(len(self._catalog)))
        # A further pass is needed when one oracle's money runs out part-way and others must take over.
        while len(queries) < count and np.isfinite(offers := self._ledger.offers(oracles)).any():
            out = self._ledger.pairs_out()
            openings = self._openings(offers).without(np.concatenate([out, avoid]))
            openings.annotator, openings.out = annotator, out
            wanted = min(count - len(queries), self._ledger.most_answers(offers))
            pairs, chosen = self._loop.select(wanted, openings)
            queries += self._reserve(pairs, chosen)
            if not len(pairs):
                break
        return queries

    def _reserve(self, pairs: Ints, oracles: Ints) -> list[Query]:
        names, costs = self._ledger.names, [self._ledger.prices[oracle] for oracle in oracles.tolist()]
        taken = self._ledger.reserve(pairs, oracles, costs)
        amounts = {cost: from_units(cost) for cost in set(costs)}
        chosen = zip(self._catalog.id_pairs(pairs[taken]), oracles[taken].tolist(), taken, strict=True)
        return [Query(left, right, names[oracle], amounts[costs[at]]) for (left, right), oracle, at in chosen]

    def _openings(self, prices: Floats) -> Openings:
        return Openings(self._loop.evidence, len(self._catalog), prices, self.tau)
