"""The most likely clustering: splits, merges, and moves of single items and of whole branches."""

from collections.abc import Callable

import numpy as np

from samewise.engine.bayes.search.bridges import lone_bridges
from samewise.engine.bayes.search.cuts import sides
from samewise.engine.bayes.search.graph import Graph, Tally, forget, meet, new_tally
from samewise.engine.bayes.search.linkage import Linkage, join_score
from samewise.engine.bayes.search.merging import Tree, agglomerate
from samewise.engine.core.arrays import Bools, Ints, renumbered
from samewise.engine.core.interpreting import deferred
from samewise.engine.core.local_search import MIN_GAIN

Search = Callable[[Graph, Linkage, Ints, Bools], Tree]
"""`regroup`, or a shortcut for it."""

_MAX_SWEEPS = 4
# Among many items a few always waver. They do not earn another sweep over every candidate.
_ITEMS_A_MOVE = 500


def regroup(graph: Graph, linkage: Linkage, labels: Ints, confirmed: Bools) -> Tree:
    """Improve the clustering `labels`, which is first rebuilt from within, so that weak cuts open."""
    count = len(labels)
    tree = agglomerate(graph, linkage, labels, np.zeros(count, np.int64))
    first = np.append(np.arange(count), tree.branch_first)
    size = np.append(np.ones(count, np.int64), tree.branch_size)
    labels = tree.labels
    for _ in range(_MAX_SWEEPS):
        labels, moves = swept(graph, linkage, tree.order, first, size, labels)
        if moves <= count // _ITEMS_A_MOVE:
            break
    lone = lone_bridges(graph, labels, confirmed)
    unbridged = graph._replace(weight=np.where(lone, 0.0, graph.weight)) if np.any(lone) else graph
    if linkage.authority:  # A prior holds its clusters together where no answer does.
        return agglomerate(unbridged, linkage, labels)
    return agglomerate(unbridged, linkage, sides(unbridged, labels, tree.order), labels)


def swept(
    graph: Graph, linkage: Linkage, order: Ints, first: Ints, size: Ints, labels: Ints
) -> tuple[Ints, int]:
    """Move each run of `order` once, if that pays. Return the new labels and the number of moves."""
    # Labels from the count of items on are free for the groups that leave.
    labels = renumbered(labels)
    members = np.bincount(labels, minlength=len(labels) + len(first))
    return labels, _move_groups(graph, linkage, order, first, size, labels, members, new_tally(len(members)))


@deferred
def _move_groups(
    graph: Graph,
    linkage: Linkage,
    order: Ints,
    first: Ints,
    size: Ints,
    labels: Ints,
    members: Ints,
    tally: Tally,
) -> int:
    """Give each run of `order` its best cluster, or one of its own. Return the number of moves."""
    inside, moves = np.full(len(order), -1), 0
    for group in range(len(first)):
        items = order[first[group] : first[group] + size[group]]
        own, whole = labels[items[0]], True
        for item in items:
            inside[item] = group
            whole = whole and labels[item] == own
        if not whole:
            continue
        met = int(np.int64(0))
        for item in items:
            for entry in range(graph.begin[item], graph.begin[item + 1]):
                if inside[graph.neighbour[entry]] != group:
                    label = labels[graph.neighbour[entry]]
                    met = meet(tally, met, label)
                    tally.weight[label] += graph.weight[entry]
                    tally.chance[label] += graph.chance[entry]
        members[own] -= len(items)
        best, best_score = (len(order) + group if members[own] else own), MIN_GAIN
        for index in range(met):
            label = tally.met[index]
            score = join_score(linkage, tally.weight[label], tally.chance[label], len(items), members[label])
            score += MIN_GAIN / 2 if label == own else 0.0
            if score > best_score:
                best, best_score = label, score
        forget(tally, met)
        members[best] += len(items)
        for item in items:
            labels[item] = best
        moves += best != own
    return moves
