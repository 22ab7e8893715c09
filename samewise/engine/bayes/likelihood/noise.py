"""How often each oracle and annotator errs, learnt from how their answers fit all the others."""

from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, betaln

from samewise.engine.bayes.likelihood import persistence, shrinkage
from samewise.engine.bayes.likelihood.carelessness import Carelessness
from samewise.engine.bayes.likelihood.unrefuted import unrefuted
from samewise.engine.bayes.likelihood.votes import FIRMNESS_LEVELS, Votes
from samewise.engine.bayes.odds import chance_of, sums
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.method import Quality

# Before any answer: the error rate of each level of firmness, held as firmly as this many answers.
_FIRST_ERROR = np.array([0.35, 0.22, 0.12, 0.08])
_FIRST_STRENGTH = 6.0
# A pair prior that is sure and wrong makes right answers look like errors, so against one they are held more.
_HOLD_AGAINST_PAIR_PRIOR = 24.0
# A typical annotator's rates stay this many answers close to the pool's. An odd one's can be anything.
_TYPICAL_STRENGTH = 60.0
_ODD_SHARE, _ODD_STRENGTH = 0.05, 5.0
_FIRMNESS_STRENGTH = 10.0
_STEPS = 3
# A reference is judged by clusters that the cheap oracles built, so beyond this rate the fault is theirs.
_WORST_REFERENCE = 0.2
_NEARLY_ALL = 0.95
_MOST_EVENING = 0.06
_INTERVAL = np.array([0.05, 0.95])


class Channel(NamedTuple):
    """For each oracle, the chance of each kind of answer. Shape (oracles, kinds)."""

    if_same: Floats
    if_different: Floats


class Noise:
    """Error rates by source, firmness and truth: index 0 for different pairs and 1 for same ones."""

    def __init__(self, votes: Votes, earlier: "Noise | None") -> None:
        self.votes = votes
        self._counts = np.zeros((len(votes.source_oracle), FIRMNESS_LEVELS, 2, 2))
        """Expected answers by source, firmness, truth, and whether they were wrong."""
        self._typical = np.full(len(votes.source_oracle), 1 - _ODD_SHARE)
        self._correlations = np.full(votes.oracle_count, persistence.FIRST_CORRELATION)
        self.has_pair_prior: bool = earlier is not None and earlier.has_pair_prior
        self.overconfidence: float = 1.0 if earlier is None else earlier.overconfidence
        """That of the pair prior. The cavity log-odds are divided by it."""
        self._hold: float = 0.0 if earlier is None else earlier._hold
        self._cavity: Floats = np.zeros(0) if earlier is None else earlier._cavity
        self._screens: Carelessness = Carelessness(votes, None if earlier is None else earlier._screens)
        self._careless_counts: Floats | float = 0.0
        self._worst: Floats = np.ones(votes.oracle_count)
        if earlier is not None:
            self._worst[: len(earlier._worst)] = earlier._worst
            known = min(len(earlier._typical), len(self._typical))
            self._counts[:known], self._typical[:known] = earlier._counts[:known], earlier._typical[:known]
            self._correlations[: len(earlier._correlations)] = earlier._correlations
        self._estimate()

    def bundle_screens(self, labels: Ints) -> None:
        """Note which answers of one screen speak of the same cluster, and so are one witness."""
        if self._screens:
            self._screens.bundle(labels, self.answer_weights())

    def oracle_weights(self) -> Floats:
        """Give the log-likelihood ratio for "same" by answered pair and oracle."""
        return self.votes.oracle_weights(self._discounted())

    def answer_weights(self) -> Floats:
        """Give what each vote adds to its pair's log-likelihood ratio."""
        weights: Floats = self._discounted() * self.votes.share
        return weights

    def edges(self, weights: Floats, counted: Bools) -> Edges:
        """Add up `weights`, which like `counted` are by answered pair and oracle."""
        votes, weight = self.votes, self.votes.gold + weights.sum(axis=1)
        flags = votes.confirmed(counted), np.zeros(votes.row_count, np.bool_), votes.gold != 0
        return Edges(votes.pairs.left, votes.pairs.right, weight, *flags)

    def unrefuted(self) -> Bools:
        """Mark the answered pairs on which a pair prior must give way."""
        votes = self.votes
        cavity = np.pad(self._cavity, (0, votes.row_count - len(self._cavity)))
        return unrefuted(votes, self.answer_weights(), self._weights(), cavity / self.overconfidence)

    def freshness(self, tau: int | None, edge_count: int) -> Floats:
        """Say what one more answer is worth, by edge and oracle, compared with a first one."""
        votes = self.votes
        freshness = persistence.freshness(votes, self._correlations) * (
            votes.pairs.by_oracle < (tau or np.inf)
        )
        return np.pad(freshness, ((0, edge_count - votes.row_count), (0, 0)))

    def _discounted(self) -> Floats:
        return self._weights() * persistence.discounts(self.votes, self._correlations)

    def _weights(self) -> Floats:
        """Give each vote's log-likelihood ratio for "same", as if it were its pair's only one."""
        weights = self._careful_weights()
        return self._screens.applied_to(weights, self._if_different()) if self._screens else weights

    def _if_different(self) -> Floats:
        invented = self._error[..., 0]
        chances: Floats = np.stack([1 - invented, invented], axis=-1).ravel()[self.votes.kind]
        return chances

    def _careful_weights(self) -> Floats:
        invented, missed = self._error[..., 0], self._error[..., 1]
        by_sign = np.log(np.stack([missed / (1 - invented), (1 - missed) / invented], axis=-1))
        by_firmness = np.log(self._firmness[..., 1] / self._firmness[..., 0])[self.votes.source_oracle]
        weights: Floats = (by_sign + by_firmness[..., None]).ravel()[self.votes.kind]
        return weights

    def learn(
        self, cavity: Floats, item_count: int, heard: Bools | None = None, references: Bools | None = None
    ) -> None:
        """Run a few steps of EM, given each pair's log-odds without its own answers.

        Only the answers that are `heard`, by pair and oracle, take part.
        """
        votes, self._cavity = self.votes, cavity
        cavity = cavity / self.overconfidence
        heard = np.ones(votes.voters.shape, np.bool_) if heard is None else heard
        if references is not None:
            self._worst = np.where(references, _WORST_REFERENCE, 1.0)
        shape = (*self._counts.shape[:2], 2)
        share = votes.share * heard.ravel()[votes.cell]
        if self._screens:
            share = self._without_careless(share, cavity, heard)
        given = sums(votes.kind, share, int(np.prod(shape))).reshape(shape)
        self._hold = shrinkage.extra_hold(cavity, votes.count / item_count)
        for _ in range(_STEPS):
            same = chance_of(cavity + (votes.gold + (self.oracle_weights() * heard).sum(axis=1)))
            on_same = sums(votes.kind, share * same[votes.row], given.size).reshape(shape)
            self._counts = np.stack([np.maximum(given - on_same, 0), on_same[..., ::-1]], axis=2)
            self._estimate()
        errors = (self._pool * self._firmness).sum(axis=1)
        self._correlations = persistence.learn_correlations(votes, errors, cavity, heard)

    def _without_careless(self, share: Floats, cavity: Floats, heard: Bools) -> Floats:
        """Judge the screens, and return the part of each vote's `share` that the error rates cover."""
        votes, weights = self.votes, self.answer_weights() * heard.ravel()[self.votes.cell]
        log_odds = (cavity + votes.gold + sums(votes.row, weights, votes.row_count))[votes.row]
        self._screens.learn(log_odds - weights, self._careful_weights(), self._if_different())
        careful, same = self._screens.careful(), chance_of(log_odds)
        # The report on an annotator covers their careless answers too.
        cell, careless, sources = 2 * votes.source + votes.says_same, share * (1 - careful), len(self._counts)
        on_different, on_same = (
            sums(cell, careless * each, 2 * sources).reshape(-1, 2) for each in (1 - same, same)
        )
        self._careless_counts = np.stack([on_different, on_same[:, ::-1]], axis=1)
        return share * careful

    def channel(self) -> Channel:
        """Say what the next answer of each oracle will be like."""
        error, usage = self._pool, self._firmness
        different = np.stack([1 - error[..., 0], error[..., 0]], axis=-1) * usage[..., :1]
        same = np.stack([error[..., 1], 1 - error[..., 1]], axis=-1) * usage[..., 1:]
        return Channel(same.reshape(len(same), -1), different.reshape(len(same), -1))

    def qualities(self, owner: Ints) -> dict[int, Quality]:
        """Report the rates, with 90% intervals, of whoever owns each source. Owner -1 is left out."""
        owners, index = np.unique(owner, return_inverse=True)
        counts = _added(index, self._counts.sum(axis=1) + self._careless_counts, len(owners))
        right, wrong = counts[..., 0] + 0.5, counts[..., 1] + 0.5
        low, high = (betaincinv(wrong, right, level) for level in _INTERVAL)
        rates = np.stack([low, np.clip(wrong / (wrong + right), low, high), high], axis=-1).tolist()
        return {
            int(name): Quality(missed=tuple(missed), invented=tuple(invented))
            for name, (invented, missed), given in zip(owners, rates, counts.sum(axis=(1, 2)), strict=True)
            if name >= 0 and given > 0
        }

    def _estimate(self) -> None:
        votes, counts = self.votes, self._counts
        pooled = _added(votes.source_oracle, counts * self._typical[:, None, None, None], votes.oracle_count)
        self._pool = _evened(self._restrained(pooled), self.has_pair_prior)
        self._pool[:, -1] = np.minimum(self._pool[:, -1], self._worst[:, None])
        given = pooled.sum(axis=-1) + np.array([0.01, 0.01, 0.01, 1])[:, None]
        usage = given.sum(axis=2, keepdims=True) / given.sum(axis=(1, 2), keepdims=True)
        expected = usage * given.sum(axis=1, keepdims=True)
        firmness = usage * (given + _FIRMNESS_STRENGTH) / (expected + _FIRMNESS_STRENGTH)
        self._firmness = firmness / firmness.sum(axis=1, keepdims=True)

        pool = self._pool[votes.source_oracle]
        # The only annotator of an oracle is its pool, and counts as much with a name as without.
        named = (votes.source_annotator >= 0) & (np.bincount(votes.source_oracle)[votes.source_oracle] > 1)
        odd_share = ((1 - self._typical)[named].sum() + _ODD_SHARE * _ODD_STRENGTH) / (
            named.sum() + _ODD_STRENGTH
        )
        if_odd = betaln(1 + counts[..., 1], 1 + counts[..., 0])
        wrong, right = _TYPICAL_STRENGTH * pool, _TYPICAL_STRENGTH * (1 - pool)
        if_typical = betaln(wrong + counts[..., 1], right + counts[..., 0]) - betaln(wrong, right)
        evidence = (if_typical - if_odd).sum(axis=(1, 2)) + np.log((1 - odd_share) / odd_share)
        self._typical = np.where(named, chance_of(evidence), 1.0)
        typical = self._typical[:, None, None]
        own = typical * _shrunk(counts, pool, _TYPICAL_STRENGTH) + (1 - typical) * _shrunk(counts, 0.5, 2.0)
        self._error = np.where(named[:, None, None], _evened(own, self.has_pair_prior), pool)

    def _restrained(self, pooled: Floats) -> Floats:
        """Estimate each oracle's rates, and hold back those of the level of firmness that it uses most."""
        free = _shrunk(pooled, _FIRST_ERROR[:, None], _FIRST_STRENGTH)
        hold = self._hold + _HOLD_AGAINST_PAIR_PRIOR * self.has_pair_prior
        held = _shrunk(pooled, _FIRST_ERROR[:, None], _FIRST_STRENGTH + hold)
        if len(pooled) == 1:
            held = np.minimum(held, shrinkage.CEILING)
        given = pooled.sum(axis=(2, 3))
        usual = given.argmax(axis=1, keepdims=True) == np.arange(FIRMNESS_LEVELS)
        # An oracle that grades its answers may well be never wrong when it is sure, so its rates can fall.
        yes_or_no = (given[:, -1] > _NEARLY_ALL * given.sum(axis=1))[:, None, None]
        return np.where(usual[..., None], np.where(yes_or_no, held, np.minimum(free, held)), free)


def _evened(error: Floats, has_pair_prior: bool) -> Floats:
    """Move the rates toward each other where more matches seem invented than missed.

    A cluster that lies in pieces makes just that impression, and rates that follow it break up more.
    """
    shift = np.clip((error[..., :1] - error[..., 1:]) / 2, 0, _MOST_EVENING * has_pair_prior)
    evened: Floats = error + shift * np.array([-1, 1])
    return evened


def _shrunk(counts: Floats, rate: Floats | float, strength: float) -> Floats:
    """Estimate an error rate from (right, wrong) counts and `strength` imagined answers at `rate`."""
    estimate: Floats = (counts[..., 1] + strength * rate) / (counts.sum(axis=-1) + strength)
    return estimate


def _added(index: Ints, counts: Floats, length: int) -> Floats:
    total = np.zeros((length, *counts.shape[1:]))
    np.add.at(total, index, counts)
    return total
