"""A family's items as a problem of their own, in which they are numbered from 0."""

import numpy as np

from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.graph import Edges, graph_of
from samewise.engine.bayes.search.linkage import Linkage
from samewise.engine.bayes.search.merging import agglomerate
from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints
from samewise.engine.core.openings import Openings, PairCosts
from samewise.engine.core.pairs import items_of, pairs_of
from samewise.engine.priors.pair_prior import PairPrior


class Family:
    """Translates between the whole and a part of it. `members` is ascending."""

    def __init__(self, members: Ints, item_count: int) -> None:
        self.members = members
        self._number = np.full(item_count, -1)
        self._number[members] = np.arange(len(members))

    def holds(self, left: Ints, right: Ints) -> Bools:
        """Tell which pairs lie within the family."""
        return (self._number[left] >= 0) & (self._number[right] >= 0)

    def edges(self, edges: Edges, rows: Ints) -> Edges:
        """Take the edges `rows`, which lie within the family."""
        kept = edges.only(rows)
        return kept._replace(left=self._number[kept.left], right=self._number[kept.right])

    def pair_prior(self, pair_prior: PairPrior | None) -> PairPrior | None:
        """Keep what a prior says about the members."""
        if pair_prior is None:
            return None
        kept = self.holds(pair_prior.left, pair_prior.right)
        return pair_prior._replace(
            left=self._number[pair_prior.left[kept]],
            right=self._number[pair_prior.right[kept]],
            chance=pair_prior.chance[kept],
            background=min(pair_prior.background * len(self._number) / len(self.members), 1),
            probes=NO_INTS,
            checks=NO_INTS,
        )

    def inward(self, pairs: Ints) -> Ints:
        """Renumber the pairs that lie within the family, and drop the rest. Their order is kept."""
        left, right = items_of(pairs)
        kept = self.holds(left, right)
        return pairs_of(self._number[left[kept]], self._number[right[kept]])

    def outward(self, pairs: Ints) -> Ints:
        """Give the family's pairs their numbers in the whole."""
        left, right = items_of(pairs)
        return pairs_of(self.members[left], self.members[right])


class FamilyOpenings(Openings):
    """What planning reads of the openings, for a family's pairs and the oracles that are heard on them."""

    def __init__(self, whole: Openings, family: Family, heard: Bools) -> None:
        self._whole, self._family, self._heard = whole, family, heard
        self.prices, self.annotator = np.where(heard, whole.prices, np.inf), whole.annotator
        self.out, self.closed = family.inward(whole.out), family.inward(whole.closed)
        self.withheld = family.inward(whole.withheld)
        self.costs = whole.costs and PairCosts(
            lambda pairs: whole.cost_of(family.outward(pairs)), whole.costs.least
        )

    def allows(self, pairs: Ints) -> Bools:
        """Tell which pairs some oracle may be asked about."""
        return self._whole.allows(self._family.outward(pairs))

    def oracles_allowed(self, pairs: Ints) -> Bools:
        """Tell which oracle may be asked about which pair."""
        return self._whole.oracles_allowed(self._family.outward(pairs)) & self._heard


def filled_in(labels: Ints, edges: Edges, cheap: Floats) -> Ints:
    """Join clusters as the `cheap` weights suggest, wherever the edges' own weights have no objection."""
    one, other, count = labels[edges.left], labels[edges.right], int(labels.max()) + 1
    # The clusters that were refused most often come last, so that they are the ones left out.
    refusals = sums(np.append(one, other), np.tile(edges.weight < 0, 2).astype(np.float64), count)
    cheap = cheap / (1 + refusals[one] + refusals[other])
    weight = np.minimum(edges.weight, 0) + 0.1 * cheap / (np.abs(cheap).sum() + 1)
    between = edges._replace(left=one, right=other, weight=weight).only(one != other)
    return agglomerate(graph_of(count, between, None), Linkage(), np.zeros(count, np.int64)).labels[labels]
