"""The answers added up by cell: the inside of one cluster, or the gap between two."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.oracles.sums import OracleSums
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.priors.pair_prior import PairPrior


class Cells:
    """Every cell that holds an answered pair."""

    def __init__(self, labels: Ints, left: Ints, right: Ints) -> None:
        self.labels, self.size = labels, np.bincount(labels)
        self._keys, self._of_row = np.unique(self._key(left, right), return_inverse=True)
        self.one, self.other = np.divmod(self._keys, len(self.size))
        self.inside: Bools = self.one == self.other
        ordered_pairs = self.size[self.one] * (self.size[self.other] - self.inside)
        self.pairs: Floats = ordered_pairs / (1 + self.inside)

    def total(self, by_row: Floats) -> Floats:
        """Add up a value of the answered pairs. Any further edges are left out."""
        return sums(self._of_row, by_row[: len(self._of_row)], len(self._keys))

    def total_of(self, left: Ints, right: Ints, values: Floats) -> Floats:
        """Add up a value of any pairs. Those outside every cell are left out."""
        keys = self._key(left, right)
        cell = np.searchsorted(self._keys, keys)
        found = np.append(self._keys, -1)[cell] == keys
        return sums(cell[found], values[found], len(self._keys))

    def closeness(self, pair_prior: PairPrior | None) -> Floats:
        """Give the chance that a cluster's lost half, if it has one, is the other cluster of the cell."""
        if pair_prior is None:
            return np.full(len(self._keys), (self.size**2).sum() / len(self.labels) ** 2)
        smaller = np.minimum(self.size[self.one], self.size[self.other])
        possible = np.minimum(self.pairs, smaller * pair_prior.reach)
        near: Floats = self.total_of(pair_prior.left, pair_prior.right, pair_prior.chance) / possible
        return np.minimum(near + pair_prior.background, 1)

    def _key(self, left: Ints, right: Ints) -> Ints:
        one, other = self.labels[left], self.labels[right]
        keys: Ints = np.minimum(one, other) * len(self.size) + np.maximum(one, other)
        return keys


class Count(NamedTuple):
    """By cell, how many of some oracles' answers go with the clustering, and how many against it."""

    assent: Floats
    dissent: Floats


def count_of(cells: Cells, said: OracleSums, oracles: Bools) -> Count:
    """Count the answers of `oracles`. Those on one pair count as the square root of their number."""
    voters, same = said.voters @ oracles, said.voters_for_same @ oracles
    worth = 1 / np.sqrt(np.maximum(voters, 1))
    yes, no = cells.total(same * worth), cells.total((voters - same) * worth)
    return Count(np.where(cells.inside, yes, no), np.where(cells.inside, no, yes))
