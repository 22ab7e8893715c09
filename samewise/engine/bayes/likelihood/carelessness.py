"""The answers on one screen go wrong together when nobody looked at it.

Each screen is either careful, and its answers err as single ones do, or careless, and they say nothing of
the items. How often each source is careless, and in which way, is learnt.
"""

import numpy as np

from samewise.engine.bayes.likelihood.screens import NO_SCREEN
from samewise.engine.bayes.likelihood.votes import Votes
from samewise.engine.bayes.odds import TINY, chance_of, sums
from samewise.engine.core.arrays import Floats, Ints

# The ways to be careless, by the share of candidates that get picked: none, a few, any, all.
_PICKED = np.array([0.01, 0.2, 0.5, 0.99])
# Before any answer: the share of careful screens and of each careless kind, held as firmly as this many.
_FIRST_SHARES = np.array([0.96, 0.01, 0.01, 0.01, 0.01])
_FIRST_STRENGTH = 20.0


class Carelessness:
    """Covers the votes that were given on screens, and leaves the others as they are."""

    def __init__(self, votes: Votes, earlier: "Carelessness | None") -> None:
        self._votes, self._at = votes, np.flatnonzero(votes.screen != NO_SCREEN)
        _, first, self._screen = np.unique(votes.screen[self._at], return_index=True, return_inverse=True)
        self._source, self._number = votes.source[self._at][first], votes.number[self._at]
        self._says_same = votes.says_same[self._at]
        self._if_careless = np.where(self._says_same[:, None], _PICKED, 1 - _PICKED)
        self._shares = np.tile(_FIRST_SHARES, (len(votes.source_oracle), 1))
        if earlier is not None:
            known = min(len(earlier._shares), len(self._shares))
            self._shares[:known] = earlier._shares[:known]
        self._kinds = self._shares[self._source[self._screen]]
        """By vote, the chance of each kind of screen, going by the screen's other votes."""
        self._careful = self._kinds[:, 0].copy()
        """By vote, the chance that it was given with care."""
        if earlier is not None and len(self._at):
            _, now, then = np.intersect1d(self._number, earlier._number, True, return_indices=True)
            self._kinds[now], self._careful[now] = earlier._kinds[then], earlier._careful[then]
        self._bundle = np.arange(len(self._at))

    def __bool__(self) -> bool:
        return bool(len(self._at))

    def careful(self) -> Floats:
        """Give the chance that each vote was given with care."""
        chance = np.ones(len(self._votes.row))
        chance[self._at] = self._careful
        return chance

    def bundle(self, labels: Ints, weights: Floats) -> None:
        """Find the votes of a screen that all speak of one thing: whether its item belongs with a cluster.

        Within the item's own cluster, a vote speaks of whichever end has less support from elsewhere.
        """
        votes, at, screen = self._votes, self._at, self._screen
        low, high = votes.pairs.left[votes.row], votes.pairs.right[votes.row]
        within = weights * (labels[low] == labels[high])
        support = sums(low, within, len(labels)) + sums(high, within, len(labels))
        item = np.where(votes.descending, high, low)[at]
        candidate = (low + high)[at] - item
        own = support[item] - sums(screen, within[at], len(self._source))[screen]
        shared = (labels[item] != labels[candidate]) | (support[candidate] - within[at] > np.maximum(own, 0))
        key = np.where(shared, 2 * (screen * len(labels) + labels[candidate]) + self._says_same, -1 - at)
        self._bundle = np.unique(key, return_inverse=True)[1]

    def applied_to(self, weights: Floats, if_different: Floats) -> Floats:
        """Turn the log-likelihood ratios of careful votes into those of the votes as they were given.

        `if_different` is the chance of each careful vote on a pair of different items.
        """
        careful, if_different = self._kinds[:, 0], if_different[self._at]
        blind = (self._kinds[:, 1:] * self._if_careless).sum(axis=1)
        if_same = if_different * np.exp(weights[self._at])
        single = np.log((careful * if_same + blind) / (careful * if_different + blind))
        tempered = weights.copy()
        tempered[self._at] = single * self._bundle_factors(np.abs(single))
        return tempered

    def learn(self, rest: Floats, weights: Floats, if_different: Floats) -> None:
        """Take one step of EM. `rest` is the log-odds of each vote's pair from everything else."""
        at, screen, count = self._at, self._screen, len(self._source)
        same = chance_of(rest[at])
        if_careful = if_different[at] * (1 - same + same * np.exp(weights[at]))
        fit = np.log(np.column_stack([if_careful, self._if_careless]) + TINY)
        total = np.log(self._shares[self._source]) + _added(screen, fit, count)
        kinds = _normalised(total)
        self._kinds, self._careful = _normalised(total[screen] - fit), kinds[screen, 0]
        counts = _added(self._source, kinds, len(self._shares))
        pool = (counts.sum(axis=0) + _FIRST_STRENGTH * _FIRST_SHARES) / (count + _FIRST_STRENGTH)
        given = counts.sum(axis=1, keepdims=True)
        self._shares = (counts + _FIRST_STRENGTH * pool) / (given + _FIRST_STRENGTH)

    def _bundle_factors(self, sizes: Floats) -> Floats:
        """Together, votes on one thing weigh no more than the odds against a careless screen like theirs."""
        bundle, shares = self._bundle, self._shares[self._source[self._screen]]
        count = np.bincount(bundle)[bundle]
        by_chance = (shares[:, 1:] * self._if_careless ** count[:, None]).sum(axis=1)
        # Even a source that was never careless may be so this time.
        most = -np.log(np.maximum(by_chance, _FIRST_SHARES[1]))
        total = sums(bundle, sizes, len(bundle))[bundle] + TINY
        factors: Floats = np.clip(most / total, 1 / count, 1)
        return factors


def _added(index: Ints, rows: Floats, count: int) -> Floats:
    return np.column_stack([sums(index, column, count) for column in rows.T])


def _normalised(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
    chances: Floats = weights / weights.sum(axis=1, keepdims=True)
    return chances
