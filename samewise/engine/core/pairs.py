"""A pair of items as one integer.

Pairs are numbered (0, 1), (0, 2), (1, 2), (0, 3) and so on. The numbers have no gaps, which makes
sampling simple, and they stay the same when items are added.
"""

import numpy as np

from samewise.engine.core.arrays import Ints


def pair_count(item_count: int) -> int:
    """Count the pairs among `item_count` items."""
    return item_count * (item_count - 1) // 2


def pair_of(one: int, other: int) -> int:
    """Number one pair of different items."""
    return one * (one - 1) // 2 + other if one > other else other * (other - 1) // 2 + one


def pairs_of(one: Ints, other: Ints) -> Ints:
    """Number many pairs of different items."""
    high = np.maximum(one, other).astype(np.int64, copy=False)
    pairs: Ints = high * (high - 1) // 2 + np.minimum(one, other)
    return pairs


def items_of(pairs: Ints) -> tuple[Ints, Ints]:
    """Return the lower and the higher item of each pair. Exact up to 30 million items."""
    high = ((1 + np.sqrt(1 + 8 * pairs)) / 2).astype(np.int64)
    return pairs - high * (high - 1) // 2, high
