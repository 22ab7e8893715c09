"""The groups whose place is in question, and the clusters that each has met.

A group is a cluster, a branch of one, or one item. Clusters are ranked, largest first, and each may
only join an earlier one, so that every possible merge is counted once.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.search.graph import Graph, Tally, forget, meet, new_tally
from samewise.engine.bayes.search.merging import Tree
from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import kernel


class Groups(NamedTuple):
    """First the clusters by rank, then the branches, largest first, then the items in their order."""

    labels: Ints
    """Each item's cluster, by rank."""
    order: Ints
    """The items, such that group `g` is the run of `size[g]` from `first[g]`."""
    position: Ints
    """Each item's place in `order`."""
    first: Ints
    size: Ints
    cluster: Ints
    parent: Ints
    """The smallest group around this one, or -1 for a cluster."""
    cluster_count: int
    first_item: int


class Placements(NamedTuple):
    """One row for each group and cluster that an answer or a candidate pair connects, by group.

    A part of a cluster always has a row for the rest of it, and that row comes first.
    """

    group: Ints
    cluster: Ints
    chance: Floats
    """The summed chance of the candidate pairs."""
    arcs: Ints
    rows: Ints
    """The answered arc `arcs[i]` counts toward the row `rows[i]`."""


def groups_of(tree: Tree, standing: Floats) -> Groups:
    """Rank the clusters by size, and those of one size by the summed `standing` of their items."""
    count = len(tree.order)
    heads, labels, sizes = np.unique(tree.labels, return_inverse=True, return_counts=True)
    ranking = np.lexsort((-np.bincount(labels, standing), -sizes))
    labels = np.argsort(ranking)[labels]
    position = np.argsort(tree.order)
    branches = np.argsort(-tree.branch_size, kind="stable")
    first = np.concatenate([position[heads[ranking]], tree.branch_first[branches], position])
    size = np.concatenate([sizes[ranking], tree.branch_size[branches], np.ones(count, np.int64)])
    cluster, parent = labels[tree.order[first]], _parents(first, size, count)
    return Groups(labels, tree.order, position, first, size, cluster, parent, len(heads), len(first) - count)


def placements_of(graph: Graph, groups: Groups) -> Placements:
    """Find the clusters that each group has met."""

    def entries_of_groups(entries_of_item: Ints) -> int:
        before = np.append(0, np.cumsum(entries_of_item[groups.order]))
        return int((before[groups.first + groups.size] - before[groups.first]).sum())

    room = entries_of_groups(np.diff(graph.begin)) + len(groups.first)
    arc_room = entries_of_groups(np.diff(np.append(0, np.cumsum(graph.arc >= 0))[graph.begin]))
    (group, cluster), (arcs, rows) = np.empty((2, room), np.int64), np.empty((2, arc_room), np.int64)
    found = Placements(group, cluster, np.empty(room), arcs, rows)
    end, arc_end = _find_placements(graph, groups, new_tally(groups.cluster_count), found)
    return Placements(group[:end], cluster[:end], found.chance[:end], arcs[:arc_end], rows[:arc_end])


@kernel
def holds(groups: Groups, group: int, item: int) -> bool:
    """Tell whether `item` is in `group`."""
    offset: int = groups.position[item] - groups.first[group]
    return 0 <= offset < groups.size[group]


@kernel
def _parents(first: Ints, size: Ints, item_count: int) -> Ints:
    parent, innermost = np.full(len(first), -1), np.full(item_count, -1)
    for group in range(len(first)):
        parent[group] = innermost[first[group]]
        for position in range(first[group], first[group] + size[group]):
            innermost[position] = group
    return parent


@kernel
def _find_placements(graph: Graph, groups: Groups, tally: Tally, found: Placements) -> tuple[int, int]:
    rows = arcs = 0
    for group in range(len(groups.first)):
        own, is_cluster = groups.cluster[group], group < groups.cluster_count
        if not is_cluster and groups.size[own] == 1:
            continue  # An item that is alone is judged as a cluster.
        met = int(np.int64(0))
        if not is_cluster:
            met = meet(tally, met, own)
        start, end = groups.first[group], groups.first[group] + groups.size[group]
        for item in groups.order[start:end]:
            for entry in range(graph.begin[item], graph.begin[item + 1]):
                label = groups.labels[graph.neighbour[entry]]
                if start <= groups.position[graph.neighbour[entry]] < end or (is_cluster and label > own):
                    continue
                met = meet(tally, met, label)
                tally.chance[label] += graph.chance[entry]
                if graph.arc[entry] >= 0:
                    found.arcs[arcs], found.rows[arcs] = graph.arc[entry], rows + tally.slot[label]
                    arcs += 1
        for label in tally.met[:met]:
            found.group[rows], found.cluster[rows], found.chance[rows] = group, label, tally.chance[label]
            rows += 1
        forget(tally, met)
    return rows, arcs
