"""Greedy agglomeration that remembers its merges, since each of them is a cut that may be wrong."""

import heapq
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.search.graph import Graph, Tally, forget, meet, new_tally
from samewise.engine.bayes.search.linkage import Linkage, join_score
from samewise.engine.core.arrays import Ints
from samewise.engine.core.interpreting import deferred
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.core.local_search import MIN_GAIN

_MAX_PASSES = 30
# Looking for a partner reads all of a group's edges, so a group looks again only after real growth.
_REGROWTH = 1.25


class Tree(NamedTuple):
    """A clustering, with its items ordered so that every cluster and every branch is one run.

    A branch is the smaller side of a merge, if that held several items.
    """

    labels: Ints
    order: Ints
    branch_first: Ints
    branch_size: Ints


class _Chains(NamedTuple):
    """Groups as linked lists, each named by its first item. A merged group keeps its last size."""

    head: Ints
    following: Ints
    last: Ints
    size: Ints


def agglomerate(graph: Graph, linkage: Linkage, *fences: Ints) -> Tree:
    """Merge single items, best pair of groups first, while that pays.

    In turn for each of `fences`, only items that share its label may come together.
    """
    count = len(graph.begin) - 1
    items = np.arange(count)
    chains = _Chains(items.copy(), np.full(count, -1), items.copy(), np.ones(count, np.int64))
    tally = new_tally(count)
    for fence in fences:
        open_graph = _between_groups(graph, fence, chains.head)
        size_seen = np.zeros(count, np.int64)
        for _ in range(_MAX_PASSES):
            if not _merge_pass(open_graph, linkage, chains, tally, size_seen):
                break
        del open_graph
    order = _in_order(chains)
    first = np.flatnonzero((chains.head[order] != order) & (chains.size[order] > 1))
    return Tree(chains.head, order, first, chains.size[order[first]])


@deferred
def _between_groups(graph: Graph, fence: Ints, head: Ints) -> Graph:
    """Keep the entries that could still join two groups, since each is read many times."""
    begin, kept, size = np.zeros_like(graph.begin), np.empty(len(graph.neighbour), np.int64), 0
    for item in range(len(fence)):
        for entry in range(graph.begin[item], graph.begin[item + 1]):
            kept[size], other = entry, graph.neighbour[entry]
            size += (fence[other] == fence[item]) & (head[other] != head[item])
        begin[item + 1] = size
    if size == len(kept):
        return Graph(begin, graph.neighbour, graph.arc[:0], graph.weight, graph.chance)
    kept = kept[:size]
    return Graph(begin, graph.neighbour[kept], graph.arc[:0], graph.weight[kept], graph.chance[kept])


@inlined
def _best_partner(
    graph: Graph, linkage: Linkage, chains: _Chains, tally: Tally, group: int
) -> tuple[float, int]:
    met, item = int(np.int64(0)), group
    while item >= 0:
        for entry in range(graph.begin[item], graph.begin[item + 1]):
            other = chains.head[graph.neighbour[entry]]
            if other != group:
                met = meet(tally, met, other)
                tally.weight[other] += graph.weight[entry]
                tally.chance[other] += graph.chance[entry]
        item = chains.following[item]
    best, best_score = -1, MIN_GAIN
    for index in range(met):
        other = tally.met[index]
        if best >= 0 and chains.size[other] == chains.size[best]:
            outdone = tally.weight[other] <= tally.weight[best] and tally.chance[other] <= tally.chance[best]
            if outdone:
                continue
        score = join_score(
            linkage, tally.weight[other], tally.chance[other], chains.size[group], chains.size[other]
        )
        if score > best_score:
            best, best_score = other, score
    forget(tally, met)
    return best_score, best


@kernel
def _join(chains: _Chains, one: int, other: int) -> int:
    large, small = (one, other) if chains.size[one] > chains.size[other] else (other, one)
    item = small
    while item >= 0:
        chains.head[item] = large
        item = chains.following[item]
    chains.following[chains.last[large]], chains.last[large] = small, chains.last[small]
    chains.size[large] += chains.size[small]
    return large


@deferred
def _merge_pass(graph: Graph, linkage: Linkage, chains: _Chains, tally: Tally, size_seen: Ints) -> int:
    """Let each group that has grown since `size_seen` look for a partner. For the rest, nothing is new."""
    grown = np.flatnonzero((chains.head == np.arange(len(size_seen))) & (chains.size != size_seen))
    heap, merges = [(-np.inf, int(group)) for group in grown], 0
    while heap:
        group = heapq.heappop(heap)[1]
        if chains.head[group] != group:
            continue
        score, partner = _best_partner(graph, linkage, chains, tally, group)
        size_seen[group] = chains.size[group]
        if partner < 0:
            continue
        if heap and score < -heap[0][0]:
            heapq.heappush(heap, (-score, group))
            continue
        merged = _join(chains, group, partner)
        merges += 1
        if chains.size[merged] >= _REGROWTH * size_seen[merged]:
            heapq.heappush(heap, (-score, merged))
    return merges


@deferred
def _in_order(chains: _Chains) -> Ints:
    order, position = np.empty(len(chains.head), np.int64), 0
    for group in range(len(order)):
        item = group if chains.head[group] == group else -1
        while item >= 0:
            order[position] = item
            position += 1
            item = chains.following[item]
    return order
