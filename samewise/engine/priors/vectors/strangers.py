"""Matches that closeness does not foresee, as when items lie by species and are sorted by colour."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.special import expit, logit

from samewise.engine.core.arrays import Bools, Floats, Ints, among, first_of_each
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.vectors.closeness import Closeness

# Of the matches outside the candidates, about this share is not joined through other items.
_UNLINKED = 0.25
# The log-odds may be far from that, so their prior is a Cauchy distribution.
_SHIFTS = np.linspace(-4, 12, 81)
_LOG_PRIOR = -np.log1p(_SHIFTS**2)
_SUREST = 8.0
# Among smaller pieces, a few random questions would find no match even if there were many.
_LARGE, _DRAWS = 5, 2_000


class Strangers:
    """The answers between pieces that no candidate connects. A piece is a connected part of a cluster."""

    def __init__(self, closeness: Closeness, left: Ints, right: Ints, weight: Floats, labels: Ints) -> None:
        count, within = len(labels), labels[closeness.left] == labels[closeness.right]
        links = coo_array((within[within], (closeness.left[within], closeness.right[within])), (count, count))
        self._piece = connected_components(links, directed=False)[1].astype(np.int64)
        self._touching = np.sort(self._pieces(closeness.left[~within], closeness.right[~within]))
        rows = np.flatnonzero(self._are_strangers(left, right))
        self._met, first, meeting, pairs = np.unique(
            self._pieces(left[rows], right[rows]), return_index=True, return_inverse=True, return_counts=True
        )
        self._weight = np.bincount(meeting, weight[rows])
        unconfirmed = rows[first[(pairs == 1) & (self._weight > 0)]]
        self._unconfirmed = left[unconfirmed], right[unconfirmed]

    def chance(self, by_curve: float) -> float:
        """Give the most probable chance that two such pieces are one, from the curve's for far pairs."""
        chances = expit(logit(_UNLINKED * by_curve) + _SHIFTS)
        lift = np.expm1(np.clip(self._weight, -_SUREST, _SUREST))
        return float(chances[np.argmax(np.log1p(chances[:, None] * lift).sum(axis=1) + _LOG_PRIOR)])

    def probes(self, due: int) -> Ints:
        """Test each lone "same" again, or it would pass for an error. Then let `due` pairs of pieces meet."""
        sizes, (left, right) = np.bincount(self._piece), self._unconfirmed
        fellow = self._fellows(sizes)
        # Fixed draws keep the probes a function of the answers.
        one, other = np.random.default_rng(0).integers(len(fellow), size=(_DRAWS, 2)).T
        large, pieces = sizes[self._piece] >= _LARGE, self._pieces(one, other)
        fresh = np.flatnonzero(
            large[one] & large[other] & self._are_strangers(one, other) & ~among(pieces, self._met)
        )
        drawn = fresh[first_of_each(pieces[fresh])][: max(due - len(self._met), 0)]
        return pairs_of(np.append(fellow[left], one[drawn]), np.append(fellow[right], other[drawn]))

    def _pieces(self, left: Ints, right: Ints) -> Ints:
        return pairs_of(self._piece[left], self._piece[right])

    def _are_strangers(self, left: Ints, right: Ints) -> Bools:
        apart: Bools = self._piece[left] != self._piece[right]
        return apart & ~among(self._pieces(left, right), self._touching)

    def _fellows(self, sizes: Ints) -> Ints:
        """Give each item the next one of its piece."""
        order = np.argsort(self._piece, kind="stable")
        pieces = self._piece[order]
        begin, fellow = (np.cumsum(sizes) - sizes)[pieces], np.empty_like(order)
        fellow[order] = order[begin + (np.arange(len(order)) - begin + 1) % sizes[pieces]]
        return fellow
