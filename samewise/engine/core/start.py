"""The starting similarity σ₀: +λ within the groups of a partition and -λ between them.

It needs no matrix. Everything about it follows from counts of items by cluster and group.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Indices, Ints
from samewise.engine.core.pairs import pairs_of


class Start(NamedTuple):
    """Each item's group, numbered below the count of items, and the weight λ."""

    group: Indices
    weight: float

    def similarity(self, left: Ints, right: Ints) -> Floats:
        """Return σ₀ for each pair of items."""
        return np.where(self.group[left] == self.group[right], self.weight, -self.weight)


class SplitPairs:
    """The pairs that one partition joins and another splits, numbered without being listed."""

    def __init__(self, joining: Ints, splitting: Ints) -> None:
        # In this order an item's partners run from the end of its cell to the end of its `joining` block.
        cell = joining * len(joining) + splitting
        self._order = np.argsort(cell, kind="stable")
        self._first_partner = _run_ends(cell[self._order])
        partners = _run_ends(joining[self._order]) - self._first_partner
        self._first_number = np.cumsum(partners) - partners
        self.count = int(partners.sum())

    def pairs(self, numbers: Ints) -> Ints:
        """Return the pairs with these numbers, each below `count`."""
        position = np.searchsorted(self._first_number, numbers, side="right") - 1
        partner = self._first_partner[position] + numbers - self._first_number[position]
        return pairs_of(self._order[position], self._order[partner])


def _run_ends(ascending: Ints) -> Ints:
    return np.searchsorted(ascending, ascending, side="right")
