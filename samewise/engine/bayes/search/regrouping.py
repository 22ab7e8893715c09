"""The most likely clustering: splits, merges, and moves of single items and of whole branches."""

import numpy as np

from samewise.engine.bayes.search.bridges import lone_bridges
from samewise.engine.bayes.search.cuts import sides
from samewise.engine.bayes.search.link import Link, join_score
from samewise.engine.bayes.search.merging import Tree, agglomerate
from samewise.engine.bayes.search.web import Tally, Web, forget, meet, new_tally
from samewise.engine.core.arrays import Bools, Ints
from samewise.engine.core.jit import kernel
from samewise.engine.core.local_search import MIN_GAIN

_MAX_SWEEPS = 4
# Among many records a few always waver. They do not earn another sweep over every candidate.
_ITEMS_A_MOVE = 500


def regroup(web: Web, link: Link, labels: Ints, confirmed: Bools) -> Tree:
    """Improve the clustering `labels`, which is first rebuilt from within, so that weak cuts open."""
    count = len(labels)
    tree = agglomerate(web, link, labels, np.zeros(count, np.int64))
    first = np.append(np.arange(count), tree.branch_first)
    size = np.append(np.ones(count, np.int64), tree.branch_size)
    labels = tree.labels
    few = count // _ITEMS_A_MOVE if link.of_records else 0
    for _ in range(_MAX_SWEEPS):
        # Labels from `count` on are free for the groups that leave.
        labels = np.unique(labels, return_inverse=True)[1]
        members = np.bincount(labels, minlength=count + len(first))
        moves = _move_groups(web, link, tree.order, first, size, labels, members, new_tally(len(members)))
        if moves <= few:
            break
    unbridged = web._replace(weight=np.where(lone_bridges(web, labels, confirmed), 0.0, web.weight))
    if link.authority:  # A prior holds its clusters together where no answer does.
        return agglomerate(unbridged, link, labels)
    return agglomerate(unbridged, link, sides(unbridged, labels, tree.order), labels)


@kernel
def _move_groups(
    web: Web, link: Link, order: Ints, first: Ints, size: Ints, labels: Ints, members: Ints, tally: Tally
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
            for entry in range(web.begin[item], web.begin[item + 1]):
                if inside[web.neighbour[entry]] != group:
                    label = labels[web.neighbour[entry]]
                    met = meet(tally, met, label)
                    tally.weight[label] += web.weight[entry]
                    tally.chance[label] += web.chance[entry]
        members[own] -= len(items)
        best, best_score = (len(order) + group if members[own] else own), MIN_GAIN
        for index in range(met):
            label = tally.met[index]
            score = join_score(link, tally.weight[label], tally.chance[label], len(items), members[label])
            score += MIN_GAIN / 2 if label == own else 0.0
            if score > best_score:
                best, best_score = label, score
        forget(tally, met)
        members[best] += len(items)
        for item in items:
            labels[item] = best
        moves += best != own
    return moves
