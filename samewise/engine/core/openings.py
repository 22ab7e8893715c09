"""Which pairs may be asked about now, and of which oracle."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints, among, distinct
from samewise.engine.core.constraints import Constraints
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.pairs import pair_count

# Pairs that this many random draws miss are taken not to exist, which bounds a draw's memory.
_MAX_DRAWS = 2_000_000
_LEAST_DIVISOR = 1e-9


class PairCosts(NamedTuple):
    """Each pair's factor on its oracle's price, and a bound that none is below."""

    of: Callable[[Ints], Floats]
    least: float


class Openings:
    """All pairs but those that are out, avoided, at τ for every available oracle, or already decided."""

    def __init__(
        self,
        evidence: Evidence,
        item_count: int,
        prices: Floats,
        tau: int | None,
        constraints: Constraints | None = None,
        costs: PairCosts | None = None,
    ) -> None:
        evidence.expect_oracles(len(prices))
        self.prices = prices
        """Each oracle's price, infinite for one that cannot be asked now."""
        self.annotator: int | None = None
        """Who will answer, if that is known."""
        self.out = NO_INTS
        """The pairs whose answers are awaited."""
        self.withheld = NO_INTS
        """The pairs that were closed by `without`."""
        self.costs = costs
        self._constraints = None if constraints is None or constraints.is_empty else constraints
        self._evidence = evidence
        self._item_count = item_count
        self._tau = tau or np.iinfo(np.int32).max
        by_price = np.argsort(prices, kind="stable")
        self._available = by_price[np.isfinite(prices[by_price])]
        pairs = evidence.pairs
        rows = np.flatnonzero(pairs.answers >= self._tau)
        used_up = (pairs.by_oracle[rows][:, self._available] >= self._tau).all(axis=1)
        self.closed: Ints = np.sort(pairs.pair[rows[used_up]])

    def without(self, pairs: Ints) -> "Openings":
        """Return a copy in which `pairs` are closed too."""
        narrower = copy(self)
        narrower.closed = distinct(np.concatenate([self.closed, pairs])) if len(pairs) else self.closed
        narrower.withheld = np.concatenate([self.withheld, pairs])
        return narrower

    def is_empty(self) -> bool:
        """Tell whether no pair is allowed."""
        if self._constraints is None:
            return len(self.closed) == pair_count(self._item_count)
        return not len(self.sample(1, np.random.default_rng(0)))

    def cost_of(self, pairs: Ints) -> Floats:
        """Return what to divide each pair's score by: 1, unless pairs differ in cost."""
        return np.ones(len(pairs)) if self.costs is None else np.maximum(self.costs.of(pairs), _LEAST_DIVISOR)

    def allows(self, pairs: Ints) -> Bools:
        """Tell which pairs some oracle may be asked about."""
        closed = among(pairs, self.closed)
        return ~(closed if self._constraints is None else closed | self._constraints.decides(pairs))

    def oracles_allowed(self, pairs: Ints) -> Bools:
        """Tell, in an array of shape (pairs, oracles), which oracle may be asked about which pair."""
        return (self._counts(pairs) < self._tau) & np.isfinite(self.prices) & self.allows(pairs)[:, None]

    def next_oracles(self, pairs: Ints) -> Ints:
        """Choose an oracle for each allowed pair: the cheapest first, and a dearer one at each repeat."""
        if len(self._available) == 1:
            return np.full(len(pairs), self._available[0])
        counts = self._counts(pairs)[:, self._available]
        rungs = np.arange(len(self._available))
        due = np.minimum(counts.sum(axis=1), rungs[-1])[:, None]
        # If the oracle that is due has reached τ, take the nearest, the dearer of two.
        distance = np.where(counts < self._tau, np.abs(rungs - due - 0.25), np.inf)
        chosen: Ints = self._available[distance.argmin(axis=1)]
        return chosen

    def sample(
        self, count: int, rng: np.random.Generator, where: Callable[[Ints], Bools] | None = None
    ) -> Ints:
        """Draw `count` distinct allowed pairs at random, or all there are. `where` narrows the choice."""
        open_count = pair_count(self._item_count) - len(self.closed)
        open_before = self.closed - np.arange(len(self.closed))
        draws = count
        while True:
            ranks = rng.choice(open_count, min(draws, open_count), replace=False)
            pairs: Ints = ranks + np.searchsorted(open_before, ranks, side="right")
            if self._constraints is not None:
                pairs = pairs[~self._constraints.decides(pairs)]
            if where is not None:
                pairs = pairs[where(pairs)]
            if len(pairs) >= count or draws >= min(open_count, _MAX_DRAWS):
                return pairs[:count]
            draws = min(int(draws * min(1.2 * count / max(len(pairs), 1), 16)) + 16, _MAX_DRAWS)

    def _counts(self, pairs: Ints) -> Ints:
        rows = self._evidence.rows_of(pairs)
        counts = np.zeros((len(pairs), len(self.prices)), np.int64)
        counts[rows >= 0] = self._evidence.pairs.by_oracle[rows[rows >= 0], : len(self.prices)]
        return counts
