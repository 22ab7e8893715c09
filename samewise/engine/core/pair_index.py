"""A hash table that numbers pairs as they come. A dict would take ten times the memory and the time."""

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.core.jit import kernel

_EMPTY = -1


class PairIndex:
    """Open addressing with linear probing, at most half full. Each slot holds a pair and its row."""

    def __init__(self) -> None:
        self._slots: Ints = np.full((2, 2), _EMPTY)
        self.count = 0

    def find(self, pairs: Ints) -> Ints:
        """Return each pair's row, or -1 for a pair that was never added."""
        return self._look_up(pairs, insert=False)

    def add(self, pairs: Ints) -> Ints:
        """Return each pair's row, giving a new pair the next one."""
        needed = 2 * (self.count + len(pairs))
        if needed > len(self._slots):
            filled = self._slots[self._slots[:, 1] != _EMPTY]
            in_order = np.empty(self.count, np.int64)
            in_order[filled[:, 1]] = filled[:, 0]
            self._slots, self.count = np.full((1 << needed.bit_length(), 2), _EMPTY), 0
            self._look_up(in_order, insert=True)
        return self._look_up(pairs, insert=True)

    def _look_up(self, pairs: Ints, *, insert: bool) -> Ints:
        rows = np.array(pairs, np.int64)
        self.count = _probe(self._slots, rows, self.count, insert)
        return rows


@kernel
def _probe(slots: Ints, pairs: Ints, count: int, insert: bool) -> int:
    """Replace each of `pairs` by its row. Return the new count of rows."""
    mask = len(slots) - 1
    for index in range(len(pairs)):
        pair = pairs[index]
        # Multiplying by 2**64 over the golden ratio scatters neighbouring pairs.
        slot = (pair * -0x61C8864680B583EB >> 32) & mask
        while slots[slot, 1] != _EMPTY and slots[slot, 0] != pair:
            slot = (slot + 1) & mask
        if insert and slots[slot, 1] == _EMPTY:
            slots[slot, 0], slots[slot, 1] = pair, count
            count += 1
        pairs[index] = slots[slot, 1]
    return count
