"""Finding a single "same" that is all that joins two well-supported groups."""

import numpy as np

from samewise.engine.bayes.search.graph import Graph
from samewise.engine.core.arrays import Bools, Ints
from samewise.engine.core.interpreting import deferred


def lone_bridges(graph: Graph, labels: Ints, confirmed: Bools) -> Bools:
    """Mark the entries of `graph` that are one unconfirmed answer between two groups that hold without it.

    A group holds if its "same" answers form cycles, so that no single one of them carries it.
    `confirmed` tells for each answered pair whether several answers stand behind it.
    """
    same = np.flatnonzero(graph.weight > 0)
    near, far = np.searchsorted(graph.begin, same, "right") - 1, graph.neighbour[same]
    binding, doubled, lone = (np.zeros(len(graph.weight), np.bool_) for _ in range(3))
    binding[same] = labels[near] == labels[far]
    doubled[same] = binding[same] & confirmed[graph.arc[same] // 2]
    block = _blocks(graph, binding, doubled)
    holds = np.bincount(block)[block] > 2
    lone[same] = binding[same] & (block[near] != block[far]) & holds[near] & holds[far]
    return lone


@deferred
def _blocks(graph: Graph, binding: Bools, doubled: Bools) -> Ints:
    """Label the two-edge-connected components, by Tarjan's depth-first search without recursion."""
    count = len(graph.begin) - 1
    block, found, low = np.full(count, -1), np.full(count, -1), np.full(count, -1)
    parent, unassigned = np.full(count, -1), np.full(count, -1)
    cursor, waiting, clock = graph.begin.copy(), 0, 0
    for root in range(count):
        item = root if found[root] < 0 else -1
        while item >= 0:
            if found[item] < 0:
                found[item] = low[item] = clock
                unassigned[waiting] = item
                clock, waiting = clock + 1, waiting + 1
            entry = cursor[item]
            if entry < graph.begin[item + 1]:
                cursor[item] += 1
                other = graph.neighbour[entry]
                if binding[entry] and found[other] < 0:
                    parent[other], item = item, other
                elif binding[entry] and (other != parent[item] or doubled[entry]):
                    low[item] = min(low[item], found[other])
                continue
            while low[item] == found[item] and block[item] < 0:
                waiting -= 1
                block[unassigned[waiting]] = item
            if parent[item] >= 0:
                low[parent[item]] = min(low[parent[item]], low[item])
            item = parent[item]
    return block
