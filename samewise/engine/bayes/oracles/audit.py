"""Checking the clusters that rest on the cheapest oracles against the word of a dearer one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from samewise.engine.bayes.judging.accuracy import Risks
from samewise.engine.bayes.oracles.cells import Cells, count_of
from samewise.engine.bayes.oracles.panel import Panel
from samewise.engine.bayes.oracles.suspicion import Suspicion, suspicion_of
from samewise.engine.bayes.weighing.testimony import Testimony
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.priors.hints import Hints

# In log-odds: a cell rests on the cheapest oracles from this much support, and they insist from this much.
_RESTS, _INSISTS = 0.5, 8.0
_PROVEN = 0.9
# Gaps grow with the square of the clusters, so only those with most at stake are checked.
_ITEMS_A_GAP = 4
_GAPS_TO_TRY = 15
_WORN_OUT = 0.1


class Audit:
    """Which cells are in doubt, and which clusters form families that the cheapest oracles cannot sort."""

    def __init__(self, cells: Cells, testimony: Testimony, panel: Panel, hints: Hints | None) -> None:
        self.cells = cells
        for_same = cells.total(testimony.weight @ panel.cheapest)
        rests = np.where(cells.inside, for_same, -for_same) > _RESTS
        dearer = count_of(cells, testimony, panel.dearer)
        exposure = _exposure(cells, rests, dearer.dissent > 0, hints)
        self.referees, (chance, self.share) = _refereed(cells, testimony, panel, exposure)
        # Answers that were loaded at once can part two clusters before any doubt about them has arisen.
        several = np.minimum(cells.size[cells.one], cells.size[cells.other]) > 1
        overruled = ~cells.inside & several & (for_same > _INSISTS) & (dearer.assent > 1)
        family = _families(cells, (chance > _PROVEN) | (overruled & self.referees.any()))
        self.family: Ints = family[cells.labels]
        """Each item's family, or -1."""
        handed_over = (family[cells.one] >= 0) & (family[cells.one] == family[cells.other])
        self.open: Ints = np.flatnonzero((exposure > 0) & ~handed_over)
        self.chance: Floats = chance
        heard_on_gaps = cells.total(testimony.voices @ self.referees)[~cells.inside].sum()
        self.referees_untried = bool((chance > _PROVEN).any() and heard_on_gaps < _GAPS_TO_TRY)
        """Whether they have found fault, but not yet shown that they can tell clusters apart at all."""

    def unasked(self, freshness: Floats) -> Floats:
        """Count by cell the pairs that the referees can still speak on. `freshness` is by answered pair."""
        return self.cells.pairs - self.cells.total(1 - (freshness * self.referees).max(axis=1))

    def risks(self, freshness: Floats) -> Risks:
        """List the faults that checks have not yet ruled out. Their cost is in pairs."""
        cells, chosen = self.cells, self.open
        askable = self.unasked(freshness)[chosen] > _WORN_OUT
        return Risks(cells.one[chosen], self.chance[chosen], (self.share * cells.pairs)[chosen], askable)


def _exposure(cells: Cells, rests: Bools, contested: Bools, hints: Hints | None) -> Floats:
    closeness = cells.closeness(hints) * (rests & ~cells.inside)
    watched = contested.copy()
    watched[np.argsort(-closeness * cells.pairs, kind="stable")[: len(cells.labels) // _ITEMS_A_GAP + 1]] = (
        True
    )
    return np.where(cells.inside, rests, closeness * watched)


def _refereed(cells: Cells, testimony: Testimony, panel: Panel, exposure: Floats) -> tuple[Bools, Suspicion]:
    """Take the dearest oracles that are not blind. If they are at their cap, the next dearest join them."""
    referees = np.zeros_like(panel.heard)
    found = Suspicion(*np.zeros((2, len(exposure))))
    assent, dissent = map(np.sum, count_of(cells, testimony, panel.cheapest))
    cheap_error = float((dissent + 1) / (assent + dissent + 2))
    for price in np.unique(panel.price[panel.dearer])[::-1]:
        tier = panel.dearer & (panel.price == price)
        if not (tier & panel.available).any() and not testimony.voices[:, tier].any():
            continue
        if suspicion := suspicion_of(
            cells, count_of(cells, testimony, referees | tier), exposure, cheap_error
        ):
            referees, found = referees | tier, suspicion
        if (referees & panel.available).any():
            break
    return referees, found


def _families(cells: Cells, faulty: Bools) -> Ints:
    """Number the groups of clusters that faulty cells connect. Other clusters get -1."""
    count, one, other = len(cells.size), cells.one[faulty], cells.other[faulty]
    links = coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    component = connected_components(links, directed=False)[1].astype(np.int64)
    return np.where(np.isin(component, component[one]), component, -1)
