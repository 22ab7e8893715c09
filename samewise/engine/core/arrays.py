"""Array types and the few array operations that several parts of the engine share."""

from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
# Unsigned indices spare a kernel the check for a negative one at every look-up.
Indices = NDArray[np.uint32]

NO_INTS: Ints = np.empty(0, np.int64)

_Array = TypeVar("_Array", bound=NDArray[Any])


def with_room(array: _Array, length: int) -> _Array:
    """Return `array`, or if it has fewer than `length` rows a zero-padded copy with room to grow."""
    if length <= len(array):
        return array
    grown = np.zeros_like(array, shape=(max(length, 2 * len(array)), *array.shape[1:]))
    grown[: len(array)] = array
    return cast("_Array", grown)


def distinct(values: Ints) -> Ints:
    """Return the distinct values in ascending order, several times faster than `np.unique`."""
    ascending = np.sort(values)
    return ascending[_run_starts(ascending)]


def renumbered(labels: NDArray[np.integer[Any]]) -> Ints:
    """Number the distinct labels from 0, in their order."""
    if len(labels) and labels.min() >= 0 and labels.max() < 8 * len(labels):
        numbers: Ints = np.cumsum(np.bincount(labels) > 0)[labels] - 1
        return numbers
    return np.unique(labels, return_inverse=True)[1].astype(np.int64, copy=False)


def same_partition(one: Ints, other: Ints) -> bool:
    """Tell whether two clusterings, each numbered from 0 without gaps, differ only in their numbers."""
    renamed = np.zeros(one.max(initial=0) + 1, np.int64)
    renamed[one] = other
    return bool(len(renamed) == other.max(initial=0) + 1 and np.array_equal(renamed[one], other))


def first_of_each(values: Ints) -> Ints:
    """Return the position at which each distinct value first occurs, in order."""
    order = np.argsort(values)
    return np.sort(np.minimum.reduceat(order, _run_starts(values[order])))


def _run_starts(ascending: Ints) -> Ints:
    changes = np.ones(len(ascending), np.bool_)
    np.not_equal(ascending[1:], ascending[:-1], out=changes[1:])
    return changes.nonzero()[0]


def among(values: Ints, ascending: Ints) -> Bools:
    """Tell for each value whether it is in the sorted array `ascending`."""
    if not len(ascending):
        return np.zeros(len(values), np.bool_)
    nearest = np.minimum(np.searchsorted(ascending, values), len(ascending) - 1)
    return np.equal(ascending[nearest], values)


def best_first(scores: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Return the positions of the `count` highest scores, with ties broken at random."""
    if count <= 0:
        return NO_INTS
    floor = np.partition(scores, -count)[-count] if count < len(scores) else -np.inf
    contenders = rng.permutation(np.flatnonzero(scores >= floor))
    return contenders[np.argsort(-scores[contenders], kind="stable")[:count]]
