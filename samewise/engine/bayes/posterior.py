"""The posterior over partitions: the most probable one, and the chances of the moves away from it."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace

import numpy as np

from samewise.engine.bayes.accuracy.risks import Doubts, Outcome, Risks, outcome_of
from samewise.engine.bayes.asking.planning import Plan, Supply, plan
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.belief.false_splits import FalseSplits
from samewise.engine.bayes.belief.propagation import Propagation
from samewise.engine.bayes.likelihood.hard_items import credit_for, credited
from samewise.engine.bayes.likelihood.information import information_tables
from samewise.engine.bayes.likelihood.noise import Noise
from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.partition.concentration import least_concentration
from samewise.engine.bayes.partition.stick_breaking import StickBreaking
from samewise.engine.bayes.search.graph import Edges, ends, graph_of, outweighing
from samewise.engine.bayes.search.groups import Groups, Placements, groups_of, placements_of
from samewise.engine.bayes.search.linkage import Linkage, linkage_of
from samewise.engine.bayes.search.regrouping import Search, regroup
from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.method import Options
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.pair_prior import PairPrior


class Posterior:
    """A `Model` for one oracle. It carries the clustering from one round to the next."""

    beliefs: Beliefs
    outcome: Outcome
    supply: Supply

    def __init__(self, labels: Ints, rng: np.random.Generator) -> None:
        self.labels, self.heard = labels, 0
        self._credit = 1.0
        self._search: Search = regroup
        self._false_splits = FalseSplits()
        self._sizes = StickBreaking(len(labels))
        # Items that nothing else tells apart are ranked by lot, never by their order.
        self._lot = 1e-6 * rng.random(len(labels))

    def resume(self, labels: Ints, search: Search, rng: np.random.Generator) -> None:
        """Let the next update `search` from `labels`, which may have more items. The beliefs are freed."""
        self.labels, self._search = labels, search
        self._lot = np.append(self._lot, 1e-6 * rng.random(len(labels) - len(self._lot)))
        del self.beliefs, self.outcome

    def weigh(self, noise: Noise, options: Options) -> Edges:
        """Give each answered pair its log-likelihood ratio."""
        self.heard = noise.votes.count
        return noise.edges(noise.oracle_weights(), np.ones(1, np.bool_))

    def training_edges(self, answered: Edges) -> Edges:
        """Let a pair prior learn from every answer."""
        return answered

    def update(self, edges: Edges, pair_prior: PairPrior | None, edge_count: int | None = None) -> None:
        """Cluster, and weigh the alternatives. `edge_count` is the whole project's, if this is a part."""
        self._edges = edges
        if pair_prior is None:
            self.beliefs = self._from_answers_alone(edges)
            return
        linkage = linkage_of(pair_prior, edge_count or len(edges.weight))
        found = self._cluster(outweighing(edges, linkage.authority), edges, linkage, pair_prior)
        beliefs = Propagation(edges, *found, linkage, pair_prior.background).run(self._sizes)
        self.beliefs = replace(beliefs, pair_prior=pair_prior)

    def update_noise(self, noise: Noise) -> None:
        """Judge each answer by what all the others say of its pair."""
        noise.learn(self.beliefs.cavity[: noise.votes.row_count], len(self.labels))

    def conclude(self, noise: Noise, options: Options) -> None:
        """Work out `outcome`."""
        self.assess(information_tables(noise.channel()), noise.freshness(options.tau, len(self._edges.left)))

    def assess(self, information: Floats, freshness: Floats) -> None:
        """Work out `outcome`, given what each oracle tells and, by edge, how much of that is left."""
        self.supply = Supply(information, pairs_of(self._edges.left, self._edges.right), freshness)
        self.outcome = outcome_of(self.beliefs, freshness.max(axis=1))

    def doubts(self) -> Iterator[Doubts]:
        """List the ways in which `outcome` may be wrong."""
        yield Doubts(self.outcome.risks, np.ones(1, np.bool_), self.beliefs)

    def awaited(self, settled: Callable[[Risks], bool]) -> None:
        """Wait for no oracle in particular."""

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer the `count` most valuable questions."""
        yield plan(self.beliefs, self.supply, openings, count, rng)

    def _from_answers_alone(self, given: Edges) -> Beliefs:
        """With no pair prior to tell otherwise, patterns in the errors are put down to the annotators."""
        edges = self._false_splits.applied_to(given)
        wary = credited(edges, self._credit)
        found = self._cluster(wary, edges, Linkage(), None)
        self._sizes.least_concentration = least_concentration(edges, self.labels)
        beliefs = plain = Propagation(edges, *found, Linkage(), 1.0).run(self._sizes)
        if self._credit < 1:
            # Wariness steers the questions and the stop. Learning from it would feed on itself.
            beliefs = Propagation(wary, *found, Linkage(), 1.0).run(copy(self._sizes))
            beliefs = replace(beliefs, credit=self._credit, cavity=plain.cavity)
        self._credit = credit_for(given, plain.cavity, len(self.labels))
        self._false_splits.review(plain, given)
        return beliefs

    def _cluster(
        self, deciding: Edges, edges: Edges, linkage: Linkage, pair_prior: PairPrior | None
    ) -> tuple[Groups, Placements]:
        """Search by the `deciding` weights, and rank the clusters by the plain ones."""
        graph = graph_of(len(self.labels), deciding, pair_prior)
        search, self._search = self._search, regroup
        tree = search(graph, linkage, self.labels, edges.confirmed | edges.unrefuted)
        support = sums(ends(edges.left, edges.right)[0], np.repeat(np.abs(edges.weight), 2), len(self.labels))
        groups = groups_of(tree, support + self._lot)
        self.labels = groups.labels
        return groups, placements_of(graph, groups)
