"""The pairs that the model is applied to: the candidates, a sample of all others, and the answered ones."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Floats, Ints, among, distinct
from samewise.engine.core.heap import trim_heap
from samewise.engine.core.method import Progress
from samewise.engine.core.pairs import pair_count
from samewise.engine.priors.records import start
from samewise.engine.priors.records.candidates import neighbour_count
from samewise.engine.priors.records.copies import Copies
from samewise.engine.priors.records.measuring import Measurer, RowPairs, random_pairs
from samewise.engine.priors.records.saved import Saved
from samewise.engine.priors.records.shape import shape_of
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles

_CANDIDATES, _CANDIDATES_AN_ITEM = 120_000, 8
_STRANGERS = 4000


class Pool:
    """The candidates are the pairs of items `left` and `right`, whose rows are the pairs `near[origin]`."""

    def __init__(self, table: Table, progress: Progress, model: Mapping[str, Any] | None = None) -> None:
        self.saved = Saved(model)
        self.table, count = table, len(table.row_of)
        self.reach = neighbour_count(count)
        copies = Copies(table.row_of, self.reach)
        self.measurer = Measurer(table, progress)
        progress("comparing similar items", None)
        self.near = self._likeliest(self.measurer.neighbours(progress), copies)
        trim_heap(count)
        self.left, self.right, self.origin = copies.spread(self.near.left, self.near.right)
        self.first_items = np.searchsorted(self.origin, np.arange(len(self.near.left)))
        """For each of `near`, the place of its first pair of items."""
        keys = self._keys(self.near.left, self.near.right)
        self._by_key = np.argsort(keys).astype(np.int32)
        self._near_keys = keys[self._by_key]

        one, other = random_pairs(table.row_of, _STRANGERS)
        outside = ~among(self._keys(one, other), self._near_keys) & table.may_match(one, other)
        self.far = self.measured(one[outside], other[outside])
        """Random pairs that are no candidates. Each stands for `far_weight` pairs of items."""
        self.far_weight = pair_count(count) / len(one)
        self._known = self.near.only(NO_INTS)
        trim_heap(count)

    def find(self, left: Ints, right: Ints) -> Ints:
        """Give each pair of items its place in `near`, or -1."""
        keys = self._keys(self.table.row_of[left], self.table.row_of[right])
        found, places = among(keys, self._near_keys), np.full(len(keys), -1)
        places[found] = self._by_key[np.searchsorted(self._near_keys, keys[found])]
        return places

    def on_candidates(self, left: Ints, right: Ints, weight: Floats) -> Singles:
        """Average a weight of some pairs of items over all the pairs of items that each of `near` has."""
        sizes = np.bincount(self.table.row_of)[self.table.row_of]
        shares = weight / (sizes[left] * sizes[right])
        return np.bincount(self.find(left, right) + 1, shares, len(self.near.left) + 1)[1:].astype(np.float32)

    def describe(self, left: Ints, right: Ints) -> RowPairs:
        """Measure any pairs of items, and remember them for the next round."""
        keys = self._keys(self.table.row_of[left], self.table.row_of[right])
        known = self._keys(self._known.left, self._known.right)
        if len(new := distinct(keys[~among(keys, known)])):
            order = np.argsort(known := np.append(known, new))
            self._known = self._known.joined(self.measured(*np.divmod(new, len(self.table.source)))).only(
                order
            )
            known = known[order]
        return self._known.only(np.searchsorted(known, keys))

    def start_of(self, pairs: RowPairs) -> Singles:
        """Give measured pairs their log-odds before any answer or context."""
        return start.start_of(pairs, self.shape, self.table, self.saved.start)

    def _likeliest(self, pairs: RowPairs, copies: Copies) -> RowPairs:
        """Find the table's shape, and keep as many of its neighbours as there is room for."""
        table, weights = self.table, self.saved.start
        scores = start.scores_of(pairs, weights)
        self.shape = self.saved.shape(shape_of(pairs, scores, table), table)
        pairs.start[:] = start.start_of(pairs, self.shape, table, weights, scores)
        best = np.argsort(-pairs.start, kind="stable")
        room = max(_CANDIDATES, _CANDIDATES_AN_ITEM * len(table.row_of))
        kept = np.sort(best[np.cumsum(copies.counts(pairs.left, pairs.right)[best]) <= room])
        return pairs.narrowed(kept)

    def measured(self, left: Ints, right: Ints) -> RowPairs:
        """Measure any pairs of rows."""
        pairs = self.measurer.measure(left, right)
        return pairs._replace(start=self.start_of(pairs))

    def _keys(self, left: Ints, right: Ints) -> Ints:
        keys: Ints = np.minimum(left, right) * len(self.table.source) + np.maximum(left, right)
        return keys
