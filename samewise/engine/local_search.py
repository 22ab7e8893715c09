"""Correlation clustering by local search, with a free number of clusters (the paper's Algorithm 2).

A pair's similarity is its weight in a sparse graph plus what a `Start` gives it. The search
maximises the similarity within clusters, at a cost for each sweep that is linear in the edges.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.arrays import Floats, Indices, Ints, renumbered
from samewise.engine.graph import Graph
from samewise.engine.jit import kernel
from samewise.engine.start import Start, no_start

# A smaller gain is rounding error, and following it could go round in circles.
MIN_GAIN = 1e-9
_MAX_SWEEPS = 200


class Solution(NamedTuple):
    """A clustering, numbered from 0, and the sum of the similarities within its clusters."""

    labels: Ints
    objective: float


class _Tally(NamedTuple):
    """The clusters' sizes, and the sparse table that counts items by group and cluster.

    Group `g` owns the cells `begin[g]:end[g]`, one for each cluster that holds some of its items.
    """

    size: Ints
    begin: Ints
    end: Ints
    cluster: Indices
    members: Ints


def local_search(
    graph: Graph, labels: Ints, rng: np.random.Generator, start: Start | None = None
) -> Solution:
    """Improve the clustering `labels` by moving single items, until no move helps."""
    item_count = len(labels)
    start = start or no_start(item_count)
    current = renumbered(labels).astype(np.uint32)
    tally = _empty_tally(start.group)
    _count_all(tally, start.group, current)
    scores = np.zeros(len(tally.size))
    objective = 0.0
    for _ in range(_MAX_SWEEPS):
        moves, objective = _sweep(graph, start, tally, current, rng.permutation(item_count), scores)
        if not moves:
            break
    return Solution(renumbered(current), objective)


def _empty_tally(group: Indices) -> _Tally:
    group_sizes = np.bincount(group)
    begin = np.cumsum(group_sizes) - group_sizes
    # Within one sweep every item may open a cluster before the labels of emptied ones are reused.
    sizes = np.zeros(2 * len(group), np.int64)
    return _Tally(sizes, begin, begin.copy(), np.zeros_like(group), np.zeros(len(group), np.int64))


@kernel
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
def _sweep(
    graph: Graph, start: Start, tally: _Tally, labels: Indices, order: Ints, scores: Floats
) -> tuple[int, float]:
    """Give each item its best cluster. Return the moves and, exact if there were none, the objective.

    σ₀ adds λ·(2·members of the item's group - size) to a cluster's score. So only a cluster with a
    neighbour or a group mate can beat being alone, which scores 0. `scores` is zero between items.
    """
    moves, objective, empty, label_bound = 0, 0.0, 0, 0
    for label in labels:
        label_bound = max(label_bound, label + 1)
    for item in order:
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

        objective += staying / 2
        if best_score > staying + MIN_GAIN:
            if best < 0:
                while tally.size[empty]:
                    empty += 1
                best, label_bound = empty, max(label_bound, empty + 1)
            _count(tally, group, own, -1)
            labels[item] = best
            _count(tally, group, labels[item], 1)
            moves += 1
    return moves, objective
