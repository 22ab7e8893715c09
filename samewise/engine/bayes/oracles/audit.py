"""Checking the clusters that rest on the cheapest oracles against the word of a dearer one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from samewise.engine.bayes.accuracy.risks import WORN_OUT, Risks
from samewise.engine.bayes.oracles.cells import Cells, count_of
from samewise.engine.bayes.oracles.faults import Faults, faults_of
from samewise.engine.bayes.oracles.ranking import Ranking
from samewise.engine.bayes.oracles.sums import OracleSums
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.priors.pair_prior import PairPrior

# In log-odds: a cell rests on the cheapest oracles from this much support, and they insist from this much.
_RESTS, _INSISTS = 0.5, 8.0
_PROVEN = 0.9
# Gaps grow with the square of the clusters, so only those with most at stake are checked.
_ITEMS_A_GAP = 4
_GAPS_TO_TRY = 15


class Audit:
    """Which cells are in doubt, and which clusters form families that the cheapest oracles cannot sort."""

    def __init__(
        self, cells: Cells, said: OracleSums, ranking: Ranking, pair_prior: PairPrior | None
    ) -> None:
        self.cells = cells
        for_same = cells.total(said.weight @ ranking.cheapest)
        rests = np.where(cells.inside, for_same, -for_same) > _RESTS
        dearer = count_of(cells, said, ranking.dearer)
        exposure = _exposure(cells, rests, dearer.dissent > 0, pair_prior)
        self.references, (chance, self.share) = _reference_oracles(cells, said, ranking, exposure)
        # Answers that were loaded at once can part two clusters before any doubt about them has arisen.
        several = np.minimum(cells.size[cells.one], cells.size[cells.other]) > 1
        overruled = ~cells.inside & several & (for_same > _INSISTS) & (dearer.assent > 1)
        family = _families(cells, (chance > _PROVEN) | (overruled & self.references.any()))
        self.family: Ints = family[cells.labels]
        """Each item's family, or -1."""
        handed_over = (family[cells.one] >= 0) & (family[cells.one] == family[cells.other])
        self.open: Ints = np.flatnonzero((exposure > 0) & ~handed_over)
        self.chance: Floats = chance
        heard_on_gaps = cells.total(said.voters @ self.references)[~cells.inside].sum()
        self.references_untried = bool((chance > _PROVEN).any() and heard_on_gaps < _GAPS_TO_TRY)
        """Whether they have found fault, but not yet shown that they can tell clusters apart at all."""

    def unasked(self, freshness: Floats) -> Floats:
        """Count by cell the pairs that the references can still speak on. `freshness` is by answered pair."""
        return self.cells.pairs - self.cells.total(1 - (freshness * self.references).max(axis=1))

    def risks(self, freshness: Floats) -> Risks:
        """List the faults that checks have not yet ruled out."""
        cells, chosen = self.cells, self.open
        askable = self.unasked(freshness)[chosen] > WORN_OUT
        return Risks(
            cells.one[chosen],
            self.chance[chosen],
            (self.share * cells.pairs)[chosen],
            cells.inside[chosen],
            askable,
        )


def _exposure(cells: Cells, rests: Bools, contested: Bools, pair_prior: PairPrior | None) -> Floats:
    closeness = cells.closeness(pair_prior) * (rests & ~cells.inside)
    watched = contested.copy()
    watched[np.argsort(-closeness * cells.pairs, kind="stable")[: len(cells.labels) // _ITEMS_A_GAP + 1]] = (
        True
    )
    return np.where(cells.inside, rests, closeness * watched)


def _reference_oracles(
    cells: Cells, said: OracleSums, ranking: Ranking, exposure: Floats
) -> tuple[Bools, Faults]:
    """Take the dearest oracles that are not blind. If they are at their cap, the next dearest join them."""
    references = np.zeros_like(ranking.heard)
    found = Faults(*np.zeros((2, len(exposure))))
    assent, dissent = map(np.sum, count_of(cells, said, ranking.cheapest))
    cheap_error = float((dissent + 1) / (assent + dissent + 2))
    for price in np.unique(ranking.price[ranking.dearer])[::-1]:
        tier = ranking.dearer & (ranking.price == price)
        if not (tier & ranking.available).any() and not said.voters[:, tier].any():
            continue
        if suspicion := faults_of(cells, count_of(cells, said, references | tier), exposure, cheap_error):
            references, found = references | tier, suspicion
        if (references & ranking.available).any():
            break
    return references, found


def _families(cells: Cells, faulty: Bools) -> Ints:
    """Number the groups of clusters that faulty cells connect. Other clusters get -1."""
    count, one, other = len(cells.size), cells.one[faulty], cells.other[faulty]
    links = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    component = connected_components(links, directed=False)[1].astype(np.int64)
    return np.where(np.isin(component, component[one]), component, -1)
