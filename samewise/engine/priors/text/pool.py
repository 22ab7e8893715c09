"""The pairs that the model is applied to: the candidates, a sample of all others, and the answered ones."""

import numpy as np

from samewise.engine.arrays import NO_INTS, Bools, Floats, Ints, among, distinct
from samewise.engine.method import Progress
from samewise.engine.pairs import pair_count, pairs_of
from samewise.engine.priors.text.candidates import neighbour_count, neighbours_of
from samewise.engine.priors.text.comparing import Comparer
from samewise.engine.priors.text.copies import Copies
from samewise.engine.priors.text.features import Features
from samewise.engine.priors.text.table import Table
from samewise.engine.priors.text.valley import valley

_SAMPLE, _FAR_STEP = 20_000, 4
_LEAST_STRANGERS, _USUAL_BY_CHANCE = 100, -3.0
_CANDIDATES, _CANDIDATES_AN_ITEM = 400_000, 10


class Pool:
    """The candidates are the pairs of items `left` and `right`, with the features `near[origin]`."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._row_of, self._rows, count = table.row_of, len(table.sources), len(table.row_of)
        self.count, self.reach = count, neighbour_count(count)
        left, right, horizon = neighbours_of(table.whole, table.sources, progress)
        progress("comparing similar items", None)
        one, other = _random_pairs(table.row_of)
        comparer = Comparer(table, horizon, (one, other))
        scores = comparer.scores(left, right)
        strange = ~among(pairs_of(one, other), np.sort(pairs_of(left, right))) & (one != other)
        by_chance = _USUAL_BY_CHANCE
        if strange.sum() > _LEAST_STRANGERS:
            by_chance = float(np.quantile(comparer.scores(one[strange], other[strange]), 0.99))
        cut = valley(scores, by_chance, self._rows)
        self.features = Features(comparer, cut, left, right, scores, self._rows)

        copies = Copies(table.row_of, self.reach)
        repeated = copies.repeated_rows()
        repeated = repeated[(table.sources[repeated] < 0) & (table.whole.text_of[repeated] > 0)]
        best, room = np.argsort(-scores, kind="stable"), max(_CANDIDATES, _CANDIDATES_AN_ITEM * count)
        kept = np.sort(best[np.cumsum(copies.counts(left[best], right[best])) <= room])
        left, right = np.append(repeated, left[kept]), np.append(repeated, right[kept])
        self._candidate_keys = np.sort(self._keys(left, right))
        self.left, self.right, self.origin = copies.spread(left, right)
        self.near = self.features.of(left, right, np.zeros(len(left), np.bool_))

        outside = self._outside(one, other)
        far = np.flatnonzero(outside)[::_FAR_STEP]
        self.far = self.features.of(one[far], other[far], outside[far])
        """The features of random pairs that are no candidates. Each stands for `far_weight` pairs."""
        self.far_weight = pair_count(count) * float(outside.mean()) / max(len(far), 1)
        self._known_keys, self._known = NO_INTS, self.near[:0]

    def describe(self, left: Ints, right: Ints) -> Floats:
        """Give the features of any pairs of items, and remember them for the next round."""
        keys = self._keys(self._row_of[left], self._row_of[right])
        if len(new := distinct(keys[~among(keys, self._known_keys)])):
            one, other = np.divmod(new, self._rows)
            every = np.append(self._known_keys, new)
            order = np.argsort(every)
            described = self.features.of(one, other, self._outside(one, other))
            self._known_keys, self._known = every[order], np.vstack([self._known, described])[order]
        return self._known[np.searchsorted(self._known_keys, keys)].astype(np.float64)

    def _keys(self, left: Ints, right: Ints) -> Ints:
        keys: Ints = np.minimum(left, right) * self._rows + np.maximum(left, right)
        return keys

    def _outside(self, left: Ints, right: Ints) -> Bools:
        return ~among(self._keys(left, right), self._candidate_keys)


def _random_pairs(row_of: Ints) -> tuple[Ints, Ints]:
    """Draw pairs of items, as their rows. The same rows give the same pairs, in any order."""
    rng, count, in_order = np.random.default_rng(0), len(row_of), np.sort(row_of)
    size = min(_SAMPLE, 4 * pair_count(count))
    one = np.sort(rng.integers(count, size=size))
    return in_order[one], in_order[(one + rng.integers(1, count, size)) % count]
