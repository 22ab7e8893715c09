"""From pairs of distinct rows to pairs of the items that share them."""

import numpy as np

from samewise.engine.core.arrays import Ints


class Copies:
    """Pairs each item of the rarer row with up to `reach` items of the other: always the same ones."""

    def __init__(self, row_of: Ints, reach: int) -> None:
        self._items, self._sizes = np.argsort(row_of, kind="stable"), np.bincount(row_of)
        self._first, self._reach = np.cumsum(self._sizes) - self._sizes, reach

    def counts(self, left: Ints, right: Ints) -> Ints:
        """Say at most how many pairs of items each pair of rows stands for."""
        one, other = self._sizes[left], self._sizes[right]
        counts: Ints = np.minimum(one, other) * np.minimum(np.maximum(one, other), self._reach)
        return counts

    def items(self, rows: Ints) -> tuple[Ints, Ints]:
        """Return up to `reach` items of each row, and for each item the position of its row."""
        counts = np.minimum(self._sizes[rows], self._reach)
        origin = np.repeat(np.arange(len(rows)), counts)
        turn = np.arange(len(origin)) - (np.cumsum(counts) - counts)[origin]
        return self._items[self._first[rows][origin] + turn], origin

    def spread(self, left: Ints, right: Ints) -> tuple[Ints, Ints, Ints]:
        """Return the pairs of items, and for each the position of its pair of rows."""
        swap = self._sizes[left] > self._sizes[right]
        rare, common = np.where(swap, right, left), np.where(swap, left, right)
        counts = self.counts(left, right)
        origin = np.repeat(np.arange(len(left)), counts)
        turn = np.arange(len(origin)) - (np.cumsum(counts) - counts)[origin]
        member, partner = np.divmod(turn, np.minimum(self._sizes[common], self._reach)[origin])
        once = (left != right)[origin] | (partner < member)
        one = self._items[self._first[rare][origin] + member]
        other = self._items[self._first[common][origin] + partner]
        return one[once], other[once], origin[once]
