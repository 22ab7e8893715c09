"""A clustering in tiers: all oracles find the families, and the dearer ones alone sort each family."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.accuracy.risks import Doubts, Outcome
from samewise.engine.bayes.asking.planning import Plan
from samewise.engine.bayes.oracles.audit import Audit
from samewise.engine.bayes.oracles.cells import Cells
from samewise.engine.bayes.oracles.coarse import coarse_weights
from samewise.engine.bayes.oracles.family import Family, FamilyOpenings, filled_in
from samewise.engine.bayes.oracles.ranking import Ranking
from samewise.engine.bayes.oracles.spot_checks import appeals, spot_checks
from samewise.engine.bayes.oracles.sums import OracleSums
from samewise.engine.bayes.posterior import Posterior
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Bools, Floats, Ints, renumbered
from samewise.engine.core.openings import Openings
from samewise.engine.priors.pair_prior import PairPrior

# Scales what a dismissed oracle tells, so that it is asked only when no other is there.
_LAST_RESORT = 1e-12


class Cavities(NamedTuple):
    """What the noise is learnt from, by answered pair."""

    cavity: Floats
    heard: Bools
    """By oracle too: whose answers to judge by `cavity`."""


class _Part(NamedTuple):
    family: Family
    tier: "Tier"
    rows: Ints
    """The edges that the part's tier is given."""
    all_edges: Edges
    cheap: Floats
    """For each of `all_edges` within the family, the weight that was taken off it."""


class Tier:
    """Clusters some items with some oracles. With oracles of one price, that is one `Posterior`."""

    outcome: Outcome

    def __init__(self, labels: Ints, rng: np.random.Generator, memory: Ints | None = None) -> None:
        """`memory` holds the labels and families that this tier and each deeper one last found."""
        self._memory = np.empty((0, 2, len(labels)), np.int64) if memory is None else memory
        self._first = np.array([labels, np.full(len(labels), -1)])
        start, self._family = self._memory[0] if len(self._memory) else self._first
        self.posterior, self._rng = Posterior(renumbered(start) if memory is not None else labels, rng), rng
        self._parts: list[_Part] = []
        self._audit: Audit | None = None

    @property
    def labels(self) -> Ints:
        """The clusters of the last update, with every family sorted as far as it is known."""
        return self._spliced(self.posterior.labels, [part.tier.labels for part in self._parts])

    @property
    def references(self) -> Bools:
        """The reference oracles, against which the clusters are checked."""
        return self._audit.references if self._audit else np.zeros_like(self._ranking.heard)

    def within_family(self, left: Ints, right: Ints) -> Bools:
        """Tell which pairs lie within one family."""
        within: Bools = (self._family[left] == self._family[right]) & (self._family[left] >= 0)
        return within

    def believed(self, answered: Edges, said: OracleSums, ranking: Ranking) -> Floats:
        """Give the answered pairs' weights without what the cheapest oracles say within a family."""
        if not self._parts:
            return answered.weight
        within = self.within_family(answered.left, answered.right)
        weight: Floats = answered.weight - (said.weight @ ranking.cheapest) * within
        return weight

    def update(
        self, edges: Edges, said: OracleSums, ranking: Ranking, pair_prior: PairPrior | None
    ) -> Cavities:
        """Cluster, audit the clusters, and sort the families."""
        answered = len(said.weight)
        self._edges, self._said, self._ranking = edges, said, ranking
        self.posterior.update(self._for_families(edges, said), pair_prior)
        cavities = Cavities(
            self.posterior.beliefs.cavity[:answered].copy(), np.tile(ranking.heard, (answered, 1))
        )
        self._audit, self._family = None, np.full(len(self._family), -1)
        if ranking.dearer.any() and answered:
            cells = Cells(self.posterior.labels, edges.left[:answered], edges.right[:answered])
            self._audit = Audit(cells, said, ranking, pair_prior)
            self._family = self._audit.family
        missing = self._ranking.heard.sum() - len(self._memory)
        self._memory = np.concatenate([self._memory, np.tile(self._first, (max(missing, 0), 1, 1))])
        self._memory[0] = self.posterior.labels, self._family
        self._parts = []
        for number in np.unique(self._family[self._family >= 0]):
            members = np.flatnonzero(self._family == number)
            tier = Tier(members, self._rng, self._memory[1:, :, members])
            self._parts.append(
                self._sort(Family(members, len(self._family)), tier, said, pair_prior, cavities)
            )
            self._memory[1:, :, members] = tier._memory
        return cavities

    def conclude(self, information: Floats, freshness: Floats) -> None:
        """Work out `outcome`. `freshness` is by edge and oracle."""
        freshness = freshness * self._ranking.heard
        self.posterior.assess(
            information * np.where(self._ranking.heard, 1, _LAST_RESORT)[:, None], freshness
        )
        outcome = self.posterior.outcome
        shown, confidence = [], outcome.confidence.copy()
        for part in self._parts:
            part.tier.conclude(information, freshness[part.rows])
            shown.append(filled_in(part.tier.outcome.labels, part.all_edges, part.cheap))
            confidence[part.family.members] *= part.tier.outcome.confidence
        self.outcome = outcome._replace(labels=self._spliced(outcome.labels, shown), confidence=confidence)

    def doubts(self) -> Iterator[Doubts]:
        """List this tier's own risks first, then those of its checks and its families."""
        yield Doubts(self.outcome.risks, self._ranking.heard, self.posterior.beliefs)
        if self._audit and self._audit.references.any():
            yield Doubts(self._audit.risks(self.posterior.supply.freshness), self._audit.references)
        for part in self._parts:
            yield from part.tier.doubts()

    def plans(self, openings: Openings, count: int, rng: np.random.Generator) -> Iterator[Plan]:
        """Offer up to `count` questions of each kind."""
        if self._audit:
            yield appeals(self._said, self._audit, self.posterior.beliefs, self.posterior.supply, openings)
        yield from self.posterior.plans(openings, count, rng)
        if self._audit and len(self._audit.open):
            yield spot_checks(
                self._audit, self.posterior.beliefs, self.posterior.supply, openings, count, rng
            )
        if np.isfinite(openings.prices[self._ranking.dearer]).any():
            for family, tier, *_ in self._parts:
                for found in tier.plans(FamilyOpenings(openings, family, self._ranking.dearer), count, rng):
                    yield found._replace(pairs=family.outward(found.pairs))

    def _for_families(self, edges: Edges, said: OracleSums) -> Edges:
        if self._family.max() < 0:
            return edges
        dearer, weight = said.weight @ self._ranking.dearer, edges.weight.copy()
        left, right, finer = edges.left[: len(dearer)], edges.right[: len(dearer)], self._memory[1, 0]
        weight[: len(dearer)] += (
            coarse_weights(left, right, dearer, self.posterior.labels, self._family, finer) - dearer
        )
        return edges._replace(weight=weight)

    def _sort(
        self, family: Family, tier: "Tier", said: OracleSums, pair_prior: PairPrior | None, cavities: Cavities
    ) -> _Part:
        """Update a family's tier, and let its cavities replace this tier's."""
        edges, ranking, answered = self._edges, self._ranking, len(said.weight)
        within = np.flatnonzero(family.holds(edges.left, edges.right))
        inside = said.on(within[within < answered])
        known = len(within) - len(inside.weight)
        cheap = np.pad(inside.weight @ ranking.cheapest, (0, known))
        all_edges = family.edges(edges, within)
        confirmed = np.append(
            inside.voters_for_same @ ranking.dearer > 1.5, all_edges.confirmed[len(inside.weight) :]
        )
        all_edges = all_edges._replace(weight=all_edges.weight - cheap, confirmed=confirmed)
        kept = np.abs(all_edges.weight) > 1e-9
        rows = within[kept]
        own_edges, own = all_edges.only(kept), rows[rows < answered]
        found = tier.update(
            own_edges, said.on(own), ranking.without_cheapest(), family.pair_prior(pair_prior)
        )
        cavities.cavity[own], cavities.heard[own] = found
        return _Part(family, tier, rows, all_edges, cheap)

    def _spliced(self, labels: Ints, of_parts: list[Ints]) -> Ints:
        if not self._parts:
            return labels
        labels = labels.copy()
        for part, finer in zip(self._parts, of_parts, strict=True):
            labels[part.family.members] = labels.max() + 1 + finer
        return renumbered(labels)
