"""The clusters that new answers touch, and those that their items might move to."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from samewise.engine.bayes.oracles.family import Family
from samewise.engine.bayes.search.graph import Edges, ends
from samewise.engine.core.arrays import NO_INTS, Bools, Ints, distinct, first_of_each
from samewise.engine.priors.pair_prior import Candidates, PairPrior

# Each touched cluster brings in about this many others, by their likeliest pairs.
_NEIGHBOURS_A_CLUSTER = 4


class Neighbourhood(NamedTuple):
    """Whole clusters, as a problem of their own."""

    family: Family
    touched: Bools
    """Which members are in a touched cluster. The others' rivals may lie outside."""
    pair_prior: PairPrior


class Neighbourhoods:
    """Looks up a pair prior's candidates by item."""

    def __init__(self, pair_prior: PairPrior, item_count: int) -> None:
        self._pair_prior, self._item_count = pair_prior, item_count
        self._added: csr_array | None = None

    def add(self, item_count: int, candidates: Candidates) -> None:
        """Take in the candidates of added items. They are kept apart, as they are few."""
        self._item_count = item_count
        self._chances.resize((item_count, item_count))
        added = self._by_item(candidates._replace(chance=self._pair_prior.trust * candidates.chance))
        if self._added is not None:
            self._added.resize(added.shape)
        self._added = added if self._added is None else self._added + added

    def around(self, items: Ints, labels: Ints, edges: Edges, most: int) -> Neighbourhood | None:
        """Gather the clusters of `items` and their neighbours, unless those hold over `most` items."""
        clusters, chosen = distinct(labels[items]), np.zeros(self._item_count, np.bool_)
        chosen[clusters] = True
        touched = chosen[labels]
        if np.count_nonzero(touched) > most:
            return None
        candidates = self._of(np.flatnonzero(touched))
        others = labels[candidates.indices[np.argsort(-candidates.data, kind="stable")]]
        others = others[~chosen[others]]
        chosen[others[first_of_each(others)[: _NEIGHBOURS_A_CLUSTER * len(clusters)]]] = True
        near, far = ends(edges.left[edges.weight > 0], edges.right[edges.weight > 0])
        chosen[labels[far[touched[near]]]] = True
        members = np.flatnonzero(chosen[labels])
        if len(members) > most:
            return None
        return Neighbourhood(Family(members, self._item_count), touched[members], self._among(members))

    def _among(self, members: Ints) -> PairPrior:
        rows = self._of(members)
        left = np.repeat(np.arange(len(members)), np.diff(rows.indptr))
        right = np.minimum(np.searchsorted(members, rows.indices), len(members) - 1)
        kept = (members[right] == rows.indices) & (left < right)
        # The background stays, and with it the odds of joining any one cluster by surprise.
        return self._pair_prior._replace(
            left=left[kept], right=right[kept], chance=rows.data[kept], probes=NO_INTS, checks=NO_INTS
        )

    def _of(self, items: Ints) -> csr_array:
        return self._chances[items] if self._added is None else self._chances[items] + self._added[items]

    @cached_property
    def _chances(self) -> csr_array:
        return self._by_item(Candidates(*self._pair_prior[:3]))

    def _by_item(self, candidates: Candidates) -> csr_array:
        pairs = candidates.left.astype(np.int32), candidates.right.astype(np.int32)
        one_way = csr_array((candidates.chance, pairs), shape=(self._item_count,) * 2)
        return one_way + one_way.T
