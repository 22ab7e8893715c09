"""Where each group probably belongs, by belief propagation around the most likely clustering."""

import numpy as np

from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.belief.false_splits import coincidence_of_split, met_blindly
from samewise.engine.bayes.odds import CERTAIN, TINY, chance_of, log_odds_of, odds_of, sums
from samewise.engine.bayes.partition.stick_breaking import Contacts, StickBreaking, Sticks
from samewise.engine.bayes.search.graph import Edges, ends
from samewise.engine.bayes.search.groups import Groups, Placements
from samewise.engine.bayes.search.linkage import Linkage, many_prior_odds, overrulable
from samewise.engine.core.arrays import Floats, first_of_each

_SWEEPS = 3


class Propagation:
    """Passes messages along the answers: one counts for a cluster as far as its far end is in it."""

    def __init__(
        self, edges: Edges, groups: Groups, placements: Placements, linkage: Linkage, background: float
    ) -> None:
        self._groups, self._placements = groups, placements
        self._blind = linkage.authority == 0
        self._near_item, self._far_item = ends(edges.left, edges.right)
        self._weight = np.repeat(edges.weight, 2)
        self._tied = np.repeat(edges.known & (edges.weight > 0), 2)
        self._within = groups.labels[self._near_item] == groups.labels[self._far_item]
        self._size = groups.size[: groups.cluster_count]
        self._staying = placements.cluster == groups.cluster[placements.group]
        self._other_size = self._size[placements.cluster] - self._staying * groups.size[placements.group]
        self._near = many_prior_odds(
            linkage, placements.chance, groups.size[placements.group], self._other_size
        )
        if not self._blind:
            said = sums(placements.rows, self._weight[placements.arcs], len(placements.group))
            self._near = overrulable(linkage, self._near, said)
        same_share = (self._size**2).sum() / len(groups.labels) ** 2
        self._openness = float(np.clip(background / same_share, TINY, 1))
        self._cluster_rows = int(np.searchsorted(placements.group, groups.cluster_count))
        between = slice(self._cluster_rows)
        self._by_rank = np.argsort(
            placements.group[between] * groups.cluster_count + placements.cluster[between]
        )
        # A cluster is defined by its best supported item, which is therefore in it for certain.
        support = sums(self._near_item, self._weight * self._within, len(groups.labels))
        by_support = np.argsort(-support, kind="stable")
        self._is_anchor = np.zeros(len(support), np.bool_)
        self._is_anchor[by_support[first_of_each(groups.labels[by_support])]] = True

    def run(self, breaking: StickBreaking) -> Beliefs:
        """Sweep a few times, starting from answers taken at face value."""
        groups, placements = self._groups, self._placements
        messages, trust = self._weight, np.ones(len(groups.labels))
        for_merging = np.zeros(len(placements.group))
        for sweep in range(_SWEEPS):
            likelihood = odds_of(
                for_merging + sums(placements.rows, messages[placements.arcs], len(for_merging))
            )
            sure_size = sums(groups.labels, trust, groups.cluster_count)
            sticks = breaking.fit(self._contacts(likelihood), self._size, sure_size, self._openness)
            mass = self._openness * sticks.real * sticks.share
            terms, total, settled_odds, final_size = self._weigh(sticks, mass, likelihood)
            item_odds = np.where(self._is_anchor, CERTAIN, settled_odds[groups.first_item :])
            trust = chance_of(item_odds)
            if sweep == 0 and self._blind:
                for_merging = self._for_merging(trust, final_size)
            coincidence = float((mass * sticks.share).sum())
            # What an item tells a neighbour leaves out what it has heard from that neighbour.
            heard = (messages * self._within).reshape(-1, 2)[:, ::-1].ravel()
            far_trust = chance_of(item_odds[self._far_item] - heard)
            if sweep < _SWEEPS - 1:
                messages = self._soften(far_trust, coincidence)
        chance, settled = terms / total[placements.group], chance_of(settled_odds)
        unplaced = 1 - far_trust * sticks.real[groups.labels[self._far_item]]
        cavity = self._cavity(chance, settled_odds, messages, far_trust, unplaced * coincidence**0.5)
        return Beliefs(
            groups, placements, chance, self._staying, self._other_size, settled, mass, 1 / total,
            final_size, self._with_branches(trust, settled), cavity,
        )  # fmt: skip

    def _for_merging(self, trust: Floats, final_size: Floats) -> Floats:
        """Give each placement the log-odds that the clusters' sizes add to a merge."""
        labels, count, placements = self._groups.labels, self._groups.cluster_count, self._placements
        rows = met_blindly(
            placements, np.bincount(labels[self._near_item[self._within]], minlength=count) // 2
        )
        log_odds, sure_size = np.zeros(len(placements.group)), sums(labels, trust, count)
        log_odds[rows] = coincidence_of_split(
            sure_size, final_size, placements.group[rows], placements.cluster[rows]
        )
        return log_odds

    def _contacts(self, likelihood: Floats) -> Contacts:
        placements, rows = self._placements, self._by_rank
        begin = np.searchsorted(placements.group, np.arange(self._groups.cluster_count + 1))
        return Contacts(begin, placements.cluster[rows], likelihood[rows], self._near[rows])

    def _weigh(
        self, sticks: Sticks, mass: Floats, likelihood: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """Return prior times likelihood by placement, its sum and the odds of staying by group, and sizes."""
        groups, (group, cluster, *_) = self._groups, self._placements
        count, between = groups.cluster_count, slice(self._cluster_rows)
        terms = (mass[cluster] + self._near) * likelihood
        final_size, company = self._sizes(sticks, mass, terms[between] / sticks.total[group[between]])
        stay = np.flatnonzero(self._staying)
        rest = 1 - groups.size[group[stay]] / final_size[cluster[stay]]
        terms[stay] = (company[cluster[stay]] * rest + self._near[stay]) * likelihood[stay]
        elsewhere = sums(group, np.where(self._staying, 0, terms), len(groups.size))
        elsewhere += np.maximum(1 - sums(group, mass[cluster], len(groups.size)), sticks.left[-1])
        here = np.full(len(groups.size), np.exp(CERTAIN))
        here[group[stay]] = terms[stay]
        here[:count] = sticks.real * sticks.total
        elsewhere[:count] = sticks.total * (1 - sticks.real)
        return terms, here + elsewhere, np.log(here + 1e-300) - np.log(elsewhere + 1e-300), final_size

    def _sizes(self, sticks: Sticks, mass: Floats, chance: Floats) -> tuple[Floats, Floats]:
        """Return each cluster's final size if real, and the share of items with it wherever it belongs."""
        count, size = len(mass), self._size
        later, earlier = self._placements.group[: len(chance)], self._placements.cluster[: len(chance)]
        drifting = size / sticks.total
        strangers = drifting.sum() - np.cumsum(drifting) - sums(earlier, drifting[later], count)
        likely = sums(earlier, size[later] * chance, count) + mass * np.maximum(strangers, 0)
        final_size = np.minimum(size + likely / np.maximum(sticks.real, TINY), size.sum())
        share = self._openness * sticks.share
        unmet = np.cumsum(mass * share) - mass * share - sums(later, (mass * share)[earlier], count)
        company = sticks.real * share + sums(later, chance * share[earlier], count)
        return final_size, company + np.maximum(unmet, 0) / sticks.total

    def _soften(self, far_trust: Floats, coincidence: float) -> Floats:
        """Discount each answer by the chance that its far end belongs elsewhere."""
        ratio = odds_of(self._weight)
        with_cluster = far_trust * ratio + 1 - far_trust
        without = 1 + (1 - far_trust) * coincidence * (ratio - 1)
        to_anchor = self._within & self._is_anchor[self._near_item]
        # A known "same" outweighs any bounded odds, so leaving it out would disown its own far end.
        return np.where(to_anchor | self._tied, self._weight, np.log(with_cluster + 1e-100) - np.log(without))

    def _cavity(
        self, chance: Floats, settled_odds: Floats, messages: Floats, far_trust: Floats, adrift: Floats
    ) -> Floats:
        groups, (group, _, _, arcs, rows) = self._groups, self._placements
        counted = (group[rows] < groups.cluster_count) | (group[rows] >= groups.first_item)
        counted &= ~self._within[arcs]
        arcs, rows = arcs[counted], rows[counted]
        crossing = chance_of(log_odds_of(chance)[rows] - messages[arcs]) * far_trust[arcs]
        together = np.where(
            self._within[::2], far_trust[::2] * far_trust[1::2], sums(arcs // 2, crossing, len(messages) // 2)
        )
        return log_odds_of(together + adrift[::2] * adrift[1::2])

    def _with_branches(self, trust: Floats, settled: Floats) -> Floats:
        """Lower each item's trust to that of the weakest branch that holds it."""
        groups = self._groups
        holder = groups.parent[groups.first_item :]
        while (in_branch := holder >= groups.cluster_count).any():
            trust = np.where(in_branch, np.minimum(trust, settled[holder]), trust)
            holder = np.where(in_branch, groups.parent[holder], holder)
        return trust
