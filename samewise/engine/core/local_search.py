"""Correlation clustering by local search, with a free number of clusters (the paper's Algorithm 2).

A pair's similarity is its weight in a sparse graph plus what a `Start` gives it. The search
maximises the similarity within clusters, at a cost for each sweep that is linear in the edges.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Indices, Ints, renumbered
from samewise.engine.core.graph import Graph
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.core.start import Start

# A smaller gain is rounding error, and following it could go round in circles.
MIN_GAIN = 1e-9
_MAX_SWEEPS = 200


class _Tally(NamedTuple):
    """The clusters' sizes, and the sparse table that counts items by group and cluster.

    Group `g` owns the cells `begin[g]:end[g]`, one for each cluster that holds some of its items.
    """

    size: Ints
    begin: Ints
    end: Ints
    cluster: Indices
    members: Ints


class LocalSearch:
    """A clustering that is improved by moving single items, until no move helps.

    It remembers by how much each item prefers its place, so that after a few changes of the
    similarities only the items that these could have swayed are looked at again.
    """

    def __init__(self, start: Start, labels: Ints) -> None:
        self._start = start
        self._labels = renumbered(labels).astype(np.uint32)
        self._tally = _empty_tally(start.group)
        _count_all(self._tally, start.group, self._labels)
        self._slack = np.full(len(labels), -np.inf)

    @property
    def labels(self) -> Ints:
        """The clustering, numbered from 0."""
        return renumbered(self._labels)

    def disturb(self, amounts: Floats) -> None:
        """Note, for each item, the summed size of the changes to its similarities."""
        self._slack -= amounts

    def settle(self, graph: Graph, seed: int) -> None:
        """Reach a local optimum again after `disturb`."""
        self._search(graph, seed, lazily=True)

    def optimise(self, graph: Graph, seed: int) -> float:
        """Reach a local optimum by full sweeps. Return the sum of the similarities within clusters."""
        return self._search(graph, seed, lazily=False)

    def _search(self, graph: Graph, seed: int, *, lazily: bool) -> float:
        scores, order = np.zeros(len(self._tally.size)), np.empty_like(self._labels)
        state = (self._labels, self._slack, scores, order)
        return _search(graph, self._start, self._tally, state, np.uint64(seed), lazily)


def _empty_tally(group: Indices) -> _Tally:
    group_sizes = np.bincount(group)
    begin = np.cumsum(group_sizes) - group_sizes
    # Within one sweep every item may open a cluster before the labels of emptied ones are reused.
    sizes = np.zeros(2 * len(group), np.int64)
    return _Tally(sizes, begin, begin.copy(), np.zeros_like(group), np.zeros(len(group), np.int64))


@inlined
def _count(tally: _Tally, group: int, cluster: int, change: int) -> None:
    tally.size[cluster] += change
    cell, end = tally.begin[group], tally.end[group]
    while cell < end and tally.cluster[cell] != cluster:
        cell += 1
    if cell == end:
        tally.cluster[cell], tally.members[cell] = cluster, 0
        tally.end[group] = end + 1
    tally.members[cell] += change
    if tally.members[cell] == 0:
        tally.cluster[cell], tally.members[cell] = tally.cluster[end - 1], tally.members[end - 1]
        tally.end[group] = end - 1


@kernel
def _count_all(tally: _Tally, group: Indices, labels: Indices) -> None:
    for item in range(len(labels)):
        _count(tally, group[item], labels[item], 1)


@kernel
def _search(
    graph: Graph,
    start: Start,
    tally: _Tally,
    state: tuple[Indices, Floats, Floats, Indices],
    seed: np.uint64,
    lazily: bool,
) -> float:
    """Sweep in random order until nothing moves. The objective is only that of the last sweep's items.

    A move changes two clusters' scores for every item, each by at most λ plus the weight of their
    edge. The part that is common to all items is kept apart, as `drift`.
    """
    labels, slack, scores, order = state
    objective = drift = 0.0
    for _ in range(_MAX_SWEEPS):
        due, label_bound = 0, 0
        for item in range(len(labels)):
            order[due], label_bound = item, max(label_bound, labels[item] + 1)
            due += not lazily or slack[item] < drift
        seed = _shuffle(order[:due], seed)
        moved, objective, empty = False, 0.0, 0
        for item in order[:due]:
            best, best_score, staying = _best_place(graph, start, tally, labels, item, label_bound, scores)
            objective += staying / 2
            slack[item] = drift + staying - best_score
            if best_score > staying + MIN_GAIN:
                if best < 0:
                    while tally.size[empty]:
                        empty += 1
                    best, label_bound = empty, max(label_bound, empty + 1)
                _count(tally, start.group[item], labels[item], -1)
                labels[item] = best
                _count(tally, start.group[item], labels[item], 1)
                moved, drift = True, drift + 2 * start.weight
                if lazily:
                    for edge in range(graph.begin[item], graph.end[item]):
                        slack[graph.neighbour[edge]] -= 2 * abs(graph.weight[edge])
        if not moved:
            break
    for item in range(len(labels)):
        slack[item] -= drift
    return objective


@inlined
def _best_place(
    graph: Graph, start: Start, tally: _Tally, labels: Indices, item: int, label_bound: int, scores: Floats
) -> tuple[int, float, float]:
    """Return the best other cluster (-1 for being alone), its score, and the score of staying.

    σ₀ adds λ·(2·members of the item's group - size) to a cluster's score. So only a cluster with a
    neighbour or a group mate can beat being alone, which scores 0. `scores` is zero between calls.
    """
    own, group = labels[item], start.group[item]
    neighbours = graph.neighbour[graph.begin[item] : graph.end[item]]
    weights = graph.weight[graph.begin[item] : graph.end[item]]
    for edge in range(len(neighbours)):
        scores[labels[neighbours[edge]]] += weights[edge]
    for cell in range(tally.begin[group], tally.end[group]):
        scores[tally.cluster[cell]] += 2 * start.weight * tally.members[cell]
    staying = scores[own] - start.weight * (tally.size[own] + 1)
    scores[own] = 0

    # Reading a score clears it, so a cluster that comes up twice is harmless.
    best, best_score = -1, 0.0
    cells = tally.end[group] - tally.begin[group]
    try_all = label_bound < len(neighbours) + cells
    for index in range(label_bound if try_all else len(neighbours) + cells):
        if try_all:
            cluster = index
        elif index < cells:
            cluster = tally.cluster[tally.begin[group] + index]
        else:
            cluster = labels[neighbours[index - cells]]
        score = scores[cluster] - start.weight * tally.size[cluster]
        scores[cluster] = 0
        if score > best_score:
            best, best_score = cluster, score
    return best, best_score, staying


@kernel
def _shuffle(items: Indices, state: np.uint64) -> np.uint64:
    """Shuffle with Knuth's linear congruential generator: handing NumPy's to a kernel outlasts a sweep."""
    for last in range(len(items) - 1, 0, -1):
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        other = (state >> np.uint64(32)) * np.uint64(last + 1) >> np.uint64(32)
        items[last], items[other] = items[other], items[last]
    return state
