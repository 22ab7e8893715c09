"""The questions that one screen could hold, and what each is worth given those already asked."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.asking.questions import Prospects
from samewise.engine.bayes.likelihood.information import GRID
from samewise.engine.bayes.odds import log_odds_of, sums
from samewise.engine.bayes.search.groups import Groups
from samewise.engine.core.arrays import Floats, Ints, best_first

_SETTLED = 0.9
_TIMES_WORN_OUT = 20


class Questions(NamedTuple):
    """Each asks whether `group` belongs with `cluster`."""

    group: Ints
    cluster: Ints
    value: Floats
    shown: Ints
    """Whichever of the two the candidate comes from. The screen's shared item stands for the other."""


class GridQuestions:
    """Values questions as `choose` does. Those that are out are noted first, and then comes `consider`."""

    def __init__(self, groups: Groups, prospects: Prospects, table: Floats) -> None:
        self._groups, self._prospects, self._table = groups, prospects, table
        self._owner = np.repeat(np.arange(len(groups.size)), np.diff(prospects.begin))
        self._met = self._value(self._owner, prospects.cluster, prospects.doubt) * prospects.freshness
        self._toward: dict[int, Floats] = {}
        self._discount, self._room = np.ones(len(groups.size)), prospects.room.copy()
        self._asked: Counter[tuple[int, int]] = Counter()

    def consider(self, promise: Floats, count: int, rng: np.random.Generator) -> Ints:
        """Take candidates only from the `count` groups that have most `promise` left. Return those."""
        best = best_first(promise * self._discount, count, rng)
        rows, cluster = np.flatnonzero(np.isin(self._owner, best)), self._prospects.cluster
        self._considered, self._rows = np.sort(best), rows[np.argsort(cluster[rows], kind="stable")]
        self._row_cluster = cluster[self._rows]
        return best

    def demand(self) -> Floats:
        """Add up, for each cluster, the questions about groups that have met it."""
        return sums(self._row_cluster, self._met[self._rows], self._groups.cluster_count)

    def around(self, subject: int, most: int) -> Questions:
        """List the best questions for a screen that shows a member of the group `subject`."""
        prospects, own = self._prospects, int(self._groups.cluster[subject])
        joining = self._joining(own) * self._discount[self._considered] * (self._considered != subject)
        joining *= 1.0 if self._room[own] > 0 else prospects.discounts.crowded
        best = np.argpartition(-joining, min(most, len(joining) - 1))[:most]
        rows = slice(prospects.begin[subject], prospects.begin[subject + 1])
        met = prospects.cluster[rows].tolist()
        likely = prospects.by_mass[: most + len(met)].tolist()
        unmet = np.array([each for each in likely if each not in met], np.int64)
        homes = np.append(prospects.cluster[rows], unmet)
        leaving = np.append(self._met[rows], self._unmet(np.array(subject), unmet)) * self._discount[subject]
        top = np.argsort(-leaving)[:most]
        group = np.append(self._considered[best], np.full(len(top), subject))
        cluster = np.append(np.full(len(best), own), homes[top])
        repeats = [self._asked.get(each, 0) for each in zip(group.tolist(), cluster.tolist(), strict=True)]
        value = np.append(joining[best], leaving[top]) * prospects.discounts.same_cluster ** np.array(repeats)
        return Questions(group, cluster, value, np.where(group == subject, cluster, group))

    def note(self, item: int, partner: int, size: int = 1) -> list[int]:
        """Count a question on the group of `size` around `item`. Return the groups that it tests."""
        groups, prospects = self._groups, self._prospects
        group, target, tested = groups.first_item + item, int(groups.labels[partner]), []
        self._room[target] -= 1
        while group >= 0 and not 0 <= groups.position[partner] - groups.first[group] < groups.size[group]:
            tested.append(group)
            self._asked[group, target] += 1
            self._discount[group] *= prospects.discounts.same_group
            within = groups.size[group] < size or prospects.settled[group] > _SETTLED
            group = int(groups.parent[group]) if within else -1
        return tested

    def give_up(self, group: int, cluster: int) -> None:
        """Put aside a question for which no pair was found."""
        self._asked[group, cluster] += _TIMES_WORN_OUT
        if cluster in self._toward:
            self._toward[cluster][self._considered == group] = 0

    def _joining(self, cluster: int) -> Floats:
        """Value the question whether each considered group belongs with `cluster`."""
        if cluster not in self._toward:
            values = self._toward[cluster] = self._unmet(self._considered, np.array(cluster))
            rows = self._rows[slice(*np.searchsorted(self._row_cluster, [cluster, cluster + 1]))]
            values[np.searchsorted(self._considered, self._owner[rows])] = self._met[rows]
        return self._toward[cluster]

    def _unmet(self, group: Ints, cluster: Ints) -> Floats:
        prospects, own = self._prospects, self._groups.cluster[group]
        doubt = log_odds_of(np.minimum(prospects.unmet[group] * prospects.mass[cluster], 0.999))
        # A cluster may only join an earlier one.
        values: Floats = self._value(group, cluster, doubt) * np.where(
            group == own, cluster < own, cluster != own
        )
        return values

    def _value(self, group: Ints, cluster: Ints, doubt: Floats) -> Floats:
        beyond = np.exp(np.minimum(GRID[-1] - np.abs(doubt), 0))
        told = np.interp(doubt, GRID, self._table) * beyond
        values: Floats = told * self._prospects.stake[group] * self._prospects.attraction[cluster]
        return values
