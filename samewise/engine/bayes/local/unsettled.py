"""The search of a later full fit: most clusters stand under the new weights, and the rest are rebuilt."""

import numpy as np

from samewise.engine.bayes.search.graph import Graph
from samewise.engine.bayes.search.groups import Groups
from samewise.engine.bayes.search.linkage import Linkage
from samewise.engine.bayes.search.merging import Tree
from samewise.engine.bayes.search.regrouping import regroup, swept
from samewise.engine.core.arrays import Bools, Ints, renumbered


def regroup_unsettled(
    before: Groups, answered: Ints, graph: Graph, linkage: Linkage, labels: Ints, confirmed: Bools
) -> Tree:
    """Do as `regroup` does, but keep each cluster of `before` that no group would leave or join.

    The clusters of the `answered` items are rebuilt in any case, as are items that `before` lacks.
    """
    if not linkage.authority:
        return regroup(graph, linkage, labels, confirmed)
    added = np.arange(len(before.order), len(labels))
    order, head = np.append(before.order, added), np.append(before.order[before.first[before.labels]], added)
    first, size = np.append(before.first, added), np.append(before.size, np.ones_like(added))
    moved = swept(graph, linkage, order, first, size, labels)[0]
    rebuilt = np.zeros(len(labels), np.bool_)
    rebuilt[head[_differs(head, labels) | _differs(head, moved)]] = True
    rebuilt[head[answered]] = rebuilt[added] = True
    rebuilt = rebuilt[head]

    # Cluster by cluster, so that neighbours lie close together in memory.
    members, kept = order[rebuilt[order]], order[~rebuilt[order]]
    part = regroup(_among(graph, members), linkage, renumbered(labels[members]), confirmed)
    head[members] = members[part.labels]
    branches = np.arange(before.cluster_count, before.first_item)
    branches = branches[~rebuilt[order[first[branches]]]]
    place = np.cumsum(~rebuilt[order]) - 1
    return Tree(
        head,
        np.append(kept, members[part.order]),
        np.append(place[first[branches]], len(kept) + part.branch_first),
        np.append(size[branches], part.branch_size),
    )


def _differs(head: Ints, labels: Ints) -> Bools:
    """Mark at least one item of each cluster by `head` that is not also one by `labels`."""
    differs: Bools = (labels != labels[head]) | (np.bincount(labels)[labels] != np.bincount(head)[head])
    return differs


def _among(graph: Graph, members: Ints) -> Graph:
    """Keep the pairs of `members`, which are numbered from 0 in their order."""
    number = np.full(len(graph.begin) - 1, -1)
    number[members] = np.arange(len(members))
    counts = np.diff(graph.begin)[members]
    begin = np.append(0, np.cumsum(counts))
    entries = np.arange(begin[-1]) + np.repeat(graph.begin[members] - begin[:-1], counts)
    inside = np.flatnonzero(number[graph.neighbour[entries]] >= 0)
    entries = entries[inside]
    return Graph(
        np.searchsorted(inside, begin),
        number[graph.neighbour[entries]],
        graph.arc[entries],
        graph.weight[entries],
        graph.chance[entries],
    )
