"""What the beliefs say about the result: the clustering to show, its confidence and its risks."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.odds import TINY
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.pairs import pair_count

_Count = TypeVar("_Count", float, Floats)

# Where some items are hard, the odds of each mistake rise by this power of the lost credit.
_WARINESS = 2
WORN_OUT = 0.1
"""Pairs that hold less than this share of a fresh answer can tell nothing more."""
_LEAST_FOOTING = 0.1
# No search finds matches that are rarer than this among pairs with nothing to set them apart.
_FINDABLE = 1e-3
# A rarer rate is an extrapolation, which a billion pairs magnify. Matches thin out with distance, so those
# are held to the ones missed among the candidates, or to this share of the joined pairs.
_MOST_UNMET = 0.1


class Risks(NamedTuple):
    """The ways in which the clustering may be wrong."""

    group: Ints
    chance: Floats
    pairs: Floats
    """How many pairs the mistake gets wrong."""
    joined: Bools
    """Whether those are shown together. If not, they are missed."""
    askable: Bools
    """Whether more answers could settle it."""

    def expected(self) -> tuple[float, float]:
        """Count the pairs that are expected to be falsely joined, and to be missed."""
        missed, false = np.bincount(self.joined, self.chance * self.pairs, 2)
        return float(false), float(missed)


class Doubts(NamedTuple):
    """Some risks, and the oracles that can settle them."""

    risks: Risks
    oracles: Bools
    beliefs: Beliefs | None = None
    """What the risks follow from, unless they are those of spot checks."""


class Scale:
    """Turns counts of wrong pairs into scores of the clustering `labels`."""

    def __init__(self, labels: Ints) -> None:
        sizes = np.bincount(labels)
        self.shown = float((sizes * (sizes - 1) / 2).sum())
        self._total = max(pair_count(len(labels)), 1)
        # With one cluster, or none larger than an item, the first mistake already costs everything.
        self._least_unit = max(float(sizes.max()) - 1, 1)

    def unit(self, false: _Count, missed: _Count) -> _Count:
        """Count the wrong pairs that would take the ARI from 1 to 0."""
        true = np.minimum(np.maximum(self.shown - false, 0) + missed, self._total)
        unit: _Count = np.maximum(self.shown + true - 2 * self.shown * true / self._total, self._least_unit)
        return unit

    def ari(self, false: _Count, missed: _Count) -> _Count:
        """Give the adjusted Rand index, or 0 if that is negative."""
        ari: _Count = np.clip(1 - (false + missed) / self.unit(false, missed), 0, 1)
        return ari


class Outcome(NamedTuple):
    """The clustering to show, and how far to believe it."""

    labels: Ints
    confidence: Floats
    risks: Risks


def joined(risks: Sequence[Risks]) -> Risks:
    """Put several lists of risks end to end."""
    return risks[0] if len(risks) == 1 else Risks._make(map(np.concatenate, zip(*risks, strict=True)))


def outcome_of(beliefs: Beliefs, freshness: Floats) -> Outcome:
    """Weigh the doubts about the most probable clustering. `freshness` is by edge."""
    groups, count = beliefs.groups, beliefs.groups.cluster_count
    labels, risks = groups.labels, _risks(beliefs, freshness)
    whole = beliefs.settled[:count] * np.where(groups.size[:count] == 1, np.exp(1 - beliefs.final_size), 1)
    own = np.minimum(beliefs.trust, beliefs.settled[groups.first_item :])
    confidence = np.clip(own * whole[labels], 0, 1)
    if beliefs.pair_prior is None:
        # The beliefs take the rates and sizes as known, and those are as unsure as the whole clustering.
        footing = max(Scale(labels).ari(*risks.expected()), _LEAST_FOOTING)
        confidence = footing * confidence / (footing * confidence + 1 - confidence)
    return Outcome(labels, np.minimum(confidence, 1), risks)


def _risks(beliefs: Beliefs, freshness: Floats) -> Risks:
    """List each placement that may be wrong, and for each group that it belongs somewhere it has not met."""
    placements, size = beliefs.placements, beliefs.groups.size
    # Two loose items that will meet in one cluster are one missed pair, so each pays for half of it.
    company = (size[: beliefs.groups.cluster_count] + beliefs.final_size) / 2
    apart = ~beliefs.staying
    unmet_mass = beliefs.over_unmet(beliefs.mass)
    unmet_company = beliefs.over_unmet(beliefs.mass * company) / (unmet_mass + 1e-300)
    group = np.append(placements.group, np.arange(len(size)))
    elsewhere = beliefs.unlinked * beliefs.unmet * unmet_mass
    chance = np.append(np.where(apart, beliefs.chance, 1 - beliefs.chance), elsewhere)
    chance /= chance + (1 - chance) * beliefs.credit**_WARINESS
    others = np.where(apart, company[placements.cluster], beliefs.other_size - _more_doubtful(beliefs))
    pairs = size[group] * np.append(others, np.minimum(unmet_company, company.max()))
    findable = beliefs.pair_prior is None or beliefs.pair_prior.background > _FINDABLE
    if not findable:
        expected, sizes = chance * pairs, size[: beliefs.groups.cluster_count]
        most = max(expected[: len(apart)] @ apart, _MOST_UNMET * (sizes @ (sizes - 1)) / 2)
        chance[len(apart) :] *= min((most + TINY) / (expected[len(apart) :].sum() + TINY), 1)
    askable = np.append(beliefs.freshness(freshness) > WORN_OUT, np.full(len(size), findable))
    return Risks(group, chance, pairs, np.append(beliefs.staying, np.zeros(len(size), np.bool_)), askable)


def _more_doubtful(beliefs: Beliefs) -> Ints:
    """Count, for an item's own placement, its cluster's less sure items. A pair is charged only once."""
    placements, before = beliefs.placements, np.zeros(len(beliefs.chance), np.int64)
    rows = np.flatnonzero(beliefs.staying & (placements.group >= beliefs.groups.first_item))
    rows = rows[np.argsort(placements.cluster[rows] + beliefs.chance[rows] / 2)]
    before[rows] = np.arange(len(rows)) - np.searchsorted(placements.cluster[rows], placements.cluster[rows])
    return before
