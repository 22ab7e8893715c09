"""Choosing a batch: greedily, by information times the pairs at stake, with diminishing returns."""

import heapq
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.asking.partners import Representatives, best_pair
from samewise.engine.bayes.likelihood.information import information
from samewise.engine.bayes.search.groups import Groups, holds
from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.interpreting import deferred
from samewise.engine.core.jit import kernel

_MAX_PER_GROUP = 24


class Discounts(NamedTuple):
    """Factors on a question's value for each other one that will be answered before it is."""

    same_cluster: float
    """About the same group and the same cluster."""
    same_group: float
    crowded: float
    """Once only, if its cluster has no room left."""


class Prospects(NamedTuple):
    """What a question would be worth. Group `g` has the placements `begin[g]:begin[g + 1]`."""

    begin: Ints
    cluster: Ints
    doubt: Floats
    """For each placement, the log-odds that the group belongs with the cluster."""
    freshness: Floats
    """For each placement, what its best pair is still worth, from 0 to 1."""
    unmet: Floats
    mass: Floats
    by_mass: Ints
    """The clusters that a stranger most likely belongs with, best first."""
    stake: Floats
    attraction: Floats
    """A question's value is its information times its group's stake and its cluster's attraction."""
    room: Ints
    """How many more questions each cluster may be the target of."""
    confidence: Floats
    settled: Floats
    discounts: Discounts
    guided: bool
    """Whether a prior built groups, whose parts may then all be in doubt at once."""


class _Asked(NamedTuple):
    """For each group, a linked list of the clusters that it is being asked about."""

    latest: Ints
    earlier: list[int]
    cluster: list[int]


@kernel
def _note(groups: Groups, prospects: Prospects, asked: _Asked, item: int, partner: int, size: int) -> None:
    """Note a question about a group of `size` under every group whose place it puts to the test."""
    group, target = groups.first_item + item, groups.labels[partner]
    prospects.room[target] -= 1
    while group >= 0 and not holds(groups, group, partner):
        asked.earlier.append(asked.latest[group])
        asked.cluster.append(target)
        asked.latest[group] = len(asked.cluster) - 1
        within = prospects.guided and groups.size[group] < size
        group = groups.parent[group] if within or prospects.settled[group] > 0.9 else -1


@kernel
def _best_target(
    groups: Groups, prospects: Prospects, table: Floats, asked: _Asked, group: int, marks: Ints
) -> tuple[float, int, int, float]:
    """Return the value, the cluster, the placement (or -1) and the log-odds of the group's best question."""
    entry, pending = asked.latest[group], 0
    while entry >= 0:
        marks[asked.cluster[entry]] += 1
        entry, pending = asked.earlier[entry], pending + 1
    best = (0.0, -1, -1, 0.0)
    for row in range(prospects.begin[group], prospects.begin[group + 1]):
        cluster = prospects.cluster[row]
        value = (
            information(table, prospects.doubt[row])
            * prospects.freshness[row]
            * prospects.attraction[cluster]
        )
        value *= prospects.discounts.same_cluster ** marks[cluster] * (
            1.0 if prospects.room[cluster] > 0 else prospects.discounts.crowded
        )
        if value > best[0]:
            best = (value, cluster, row, prospects.doubt[row])
        marks[cluster] += 1
    for cluster in prospects.by_mass:
        own = groups.cluster[group]
        if marks[cluster] or cluster == own or (group == own and cluster > own):
            continue
        chance = min(prospects.unmet[group] * prospects.mass[cluster], 0.999)
        doubt = np.log(chance / (1 - chance) + 1e-300)
        value = information(table, doubt) * prospects.attraction[cluster]
        value *= 1.0 if prospects.room[cluster] > 0 else prospects.discounts.crowded
        if value > best[0]:
            best = (value, cluster, -1, doubt)
        if prospects.room[cluster] > 0:
            break
    for row in range(prospects.begin[group], prospects.begin[group + 1]):
        marks[prospects.cluster[row]] = 0
    entry = asked.latest[group]
    while entry >= 0:
        marks[asked.cluster[entry]] = 0
        entry = asked.earlier[entry]
    return (
        best[0] * prospects.stake[group] * prospects.discounts.same_group**pending,
        best[1],
        best[2],
        best[3],
    )


@deferred
def choose(
    groups: Groups,
    prospects: Prospects,
    items: Representatives,
    candidates: Ints,
    out: Ints,
    chosen: Ints,
    worth: Floats,
) -> int:
    """Fill the rows of `chosen` with (item, partner, oracle), and `worth`. Return how many were found.

    `out` holds the pairs of items whose answers are awaited, and `candidates` the groups to consider.
    """
    asked = _Asked(np.full(len(groups.size), -1), [int(np.int64(-1))], [int(np.int64(-1))])
    for index in range(len(out)):
        one, other = out[index, 0], out[index, 1]
        if prospects.confidence[one] > prospects.confidence[other]:
            one, other = other, one
        _note(groups, prospects, asked, one, other, int(np.int64(1)))
    marks, tries = np.zeros(groups.cluster_count, np.int64), np.zeros(len(candidates), np.int64)
    taken = {int(np.int64(-1))}
    heap, found = [(-np.inf, index) for index in range(len(candidates))], 0
    while heap and found < len(chosen):
        index = heapq.heappop(heap)[1]
        group = candidates[index]
        value, cluster, row, doubt = _best_target(groups, prospects, items.best_rate, asked, group, marks)
        if cluster < 0 or tries[index] >= _MAX_PER_GROUP:
            continue
        if not heap or value >= -heap[0][0] * 0.9:
            tries[index] += 1
            item, partner, oracle = best_pair(groups, items, taken, group, cluster, doubt)
            if item >= 0:
                chosen[found, 0], chosen[found, 1], chosen[found, 2], worth[found] = (
                    item,
                    partner,
                    oracle,
                    value,
                )
                found += 1
                _note(groups, prospects, asked, item, partner, groups.size[group])
            elif row >= 0:
                prospects.freshness[row] = 0
            else:
                asked.earlier.append(asked.latest[group])
                asked.cluster.append(cluster)
                asked.latest[group] = len(asked.cluster) - 1
        heapq.heappush(heap, (-value, index))
    return found
