"""Telling from the order of the answers which ones were given together, on one screen.

A screen is a run of one source's answers that share their left item. Single pairs and sorted files have such
runs too, so a run only counts where the runs around it look like a series of grids.
"""

import numpy as np

from samewise.engine.core.arrays import Bools, Ints
from samewise.engine.registry import MAX_GROUP

NO_SCREEN = -1
_LEAST_SIZE = 3
# How many runs on either side are looked at.
_REACH = 8
# Among single pairs, a run of just this length is no coincidence.
_USUAL_SIZE = 8
# From this many runs on, left items in order show a sorted file.
_RUNS_THAT_SHOW_ORDER = 4


def screens_of(source: Ints, left: Ints, descending: Bools) -> Ints:
    """Number each answer's screen, or give `NO_SCREEN`. `descending` marks a left item listed later."""
    order = np.argsort(source, kind="stable")
    source, left = source[order], left[order]
    starts = np.flatnonzero((np.diff(source, prepend=-1) != 0) | (np.diff(left, prepend=-1) != 0))
    size = np.diff(starts, append=len(order))
    runs = np.flatnonzero((size >= _LEAST_SIZE) & (size <= MAX_GROUP))
    source, left = source[starts], left[starts]
    first = np.maximum(runs - _REACH, np.searchsorted(source, source[runs]))
    end = np.minimum(runs + _REACH + 1, np.searchsorted(source, source[runs], side="right"))

    def nearby(values: Ints | Bools, skipped: int = 0) -> Ints:
        before = np.append(0, np.cumsum(values))
        total: Ints = before[end] - before[first + skipped]
        return total

    # Grids are of one size, where a file has as many rows for an item as it happens to.
    regular = (size[runs] == _USUAL_SIZE) & (nearby(size >= _LEAST_SIZE) == 1)
    for length in np.unique(size[runs]).tolist():
        alike = nearby(size == length)
        regular |= (alike >= 2) & (2 * alike * length >= nearby(size))
    step = np.diff(left, prepend=0)
    in_order = (end - first >= _RUNS_THAT_SHOW_ORDER) & (
        (nearby(step < 0, 1) == 0) | (nearby(step > 0, 1) == 0)
    )
    # A single pair is always handed out with its earlier item on the left.
    turned = nearby(np.logical_or.reduceat(descending[order], starts)) > 0
    found = runs[regular & turned & ~in_order]
    number = np.full(len(starts), NO_SCREEN)
    number[found] = np.arange(len(found))
    screens = np.empty(len(order), np.int64)
    screens[order] = np.repeat(number, size)
    return screens
