"""Finding each cluster's weakest cut, which greedy merging hides when it crosses one item at a time."""

import heapq

import numpy as np

from samewise.engine.bayes.search.graph import Graph
from samewise.engine.core.arrays import Ints, first_of_each
from samewise.engine.core.jit import kernel

# Smaller sides are judged as items and branches anyway.
_LEAST_SIDE = 4
# A cut that weighs more, in nats, is beyond doubt.
_THIN = 15.0


def sides(graph: Graph, labels: Ints, order: Ints) -> Ints:
    """Refine `labels` by each cluster's weakest cut, if that is thin.

    Each search starts from the cluster's last item in `order`, which merging reached last.
    """
    starts = order[::-1][first_of_each(labels[order[::-1]])]
    sizes = np.bincount(labels)[labels[starts]]
    large = sizes >= 2 * _LEAST_SIDE
    return _cut(graph, labels, starts[large], sizes[large])


@kernel
def _cut(graph: Graph, labels: Ints, starts: Ints, sizes: Ints) -> Ints:
    """Take items in maximum-adjacency order, as Stoer and Wagner do, and keep the lightest prefix."""
    refined, pull = 2 * labels, np.zeros(len(labels))
    taken, order = np.zeros(len(labels), np.bool_), np.empty(len(labels), np.int64)
    for index, start in enumerate(starts):
        heap, count, cut, best_count, best_cut = [(0.0, start)], 0, 0.0, 0, _THIN
        while heap and count < sizes[index] - _LEAST_SIDE:
            pulled, item = heapq.heappop(heap)
            if taken[item] or -pulled != pull[item]:
                continue
            taken[item], order[count] = True, item
            count, cut = count + 1, cut - pull[item]
            for entry in range(graph.begin[item], graph.begin[item + 1]):
                other = graph.neighbour[entry]
                if labels[other] == labels[item] and not taken[other]:
                    pull[other] += graph.weight[entry]
                    cut += graph.weight[entry]
                    heapq.heappush(heap, (-pull[other], other))
            if count >= _LEAST_SIDE and cut < best_cut:
                best_count, best_cut = count, cut
        for item in order[:best_count]:
            refined[item] += 1
    return refined
