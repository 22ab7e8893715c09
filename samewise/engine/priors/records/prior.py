"""The prior from fields: a start that needs no answers, corrected by those that come."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from samewise.engine.arrays import Bools, Floats, Ints, among
from samewise.engine.method import Progress
from samewise.engine.pairs import pair_count, pairs_of
from samewise.engine.priors.hints import Hints
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.context import Ranking, by_log_odds, context_of
from samewise.engine.priors.records.features import Features
from samewise.engine.priors.records.learning import chance_of, fit, fit_blind
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.probes import Probes
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles

_MOST_ANSWERED = 4000
# The log-odds, before any answer, that the fields say nothing.
_BLIND = -3.0
# That belief acts by this power. Even a small chance for each of all pairs would swamp the candidates.
_BLIND_POWER = 4
# Matches thin out with distance: there are at most this many outside for each among the farther candidates.
_OUTSIDE_FOR_EACH_FAR = 3
_NEGLIGIBLE, _LEAST_KEPT, _SUREST = 1e-3, 2000, 1 - 1e-6
# Scores shrink by the root of one plus their variance over this.
_MODERATION = 6.0
# Pairwise scores gain from joining a little below even odds. Before any answer, a wrong merge costs more.
_BOLDNESS, _ANSWERS_TO_DARE = 0.6, 30
_SURPRISE, _SURPRISE_SCALE, _SURPRISE_SIZE = 0.1, 3.0, 8
_LEAST_WEIGHT, _MOST_GAIN = 1.6, 10.0


class _Sweep(NamedTuple):
    """The scores of one fit."""

    near: Singles
    asked: Singles
    far: Singles
    log_evidence: float = 0.0
    variance: float = 0.0


class RecordPrior:
    """A `Prior` for two or more items with fields."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._pool = pool = Pool(table, progress)
        near = pool.near
        self._ranking = by_log_odds(near.left, near.right, near.start, table.source)
        self._context = context_of(self._ranking, near.left, near.right, near.start)
        self._features, self._probes = Features(table, near, self._context), Probes(pool)
        closeness = Likeness(*near.likeness).closeness[pool.origin]
        self._farther = closeness < np.median(np.append(closeness, 0))

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints:
        """Fit the pair model with the start's context, and again with the context that this fit gives."""
        pool, near = self._pool, self._pool.near
        said = pool.on_candidates(left, right, weight)
        learnt_from = np.flatnonzero(weight)[:: 1 + len(left) // _MOST_ANSWERED]
        asked, heard = (
            pool.describe(left[learnt_from], right[learnt_from]),
            _at_face_value(weight[learnt_from]),
        )
        start = _Sweep(near.start, asked.start, pool.far.start)
        first = self._sweep(start, self._ranking, self._context, asked, heard)
        ranking = by_log_odds(near.left, near.right, first.near + said, pool.table.source)
        second = self._sweep(
            first, ranking, context_of(ranking, near.left, near.right, first.near), asked, heard
        )

        blind = fit_blind(heard)
        suspicion = float(expit(blind.log_evidence - first.log_evidence + _BLIND))
        trust = 1 - suspicion**_BLIND_POWER
        by_row = chance_of(second.near / (1 + second.variance / _MODERATION) ** 0.5)
        chance = by_row[pool.origin] + _surprise(pool, second.near, labels) * (1 - by_row[pool.origin])
        kept = _worth_keeping(chance, max(len(labels), _LEAST_KEPT))
        outside = min(
            chance_of(second.far).sum() * pool.far_weight, _OUTSIDE_FOR_EACH_FAR * chance[self._farther].sum()
        )
        background = (chance[~kept].sum() + outside) / max(pair_count(len(labels)) - kept.sum(), 1)
        answered = np.sort(pairs_of(left, right))
        probes = self._probes.sample(chance, len(left), suspicion)
        checks = self._probes.checks(by_row, pool.find(left, right), weight)
        self.debug = round(suspicion, 3), round(second.variance, 1)
        self.chance = chance
        return Hints(
            pool.left[kept],
            pool.right[kept],
            np.minimum(trust * chance[kept], _SUREST),
            pool.reach,
            background=max(float(trust * background + (1 - trust) * blind.chance), 1e-15),
            gain=1 + _BOLDNESS * len(left) / (len(left) + _ANSWERS_TO_DARE),
            trust=trust,
            probes=probes[~among(probes, answered)],
            checks=checks[~among(checks, answered)],
        )

    def _sweep(
        self, before: _Sweep, ranking: Ranking, context: Singles, asked: RowPairs, heard: Floats
    ) -> _Sweep:
        features, near, far = self._features, self._pool.near, self._pool.far
        measures = features.measures(asked, context_of(ranking, asked.left, asked.right, before.asked)).T
        found = fit(measures @ features.first, measures @ features.basis, heard)
        weights = features.first + features.basis @ found.coefficients
        return _Sweep(
            features.scores(weights, near, context),
            (measures @ weights).astype(np.float32),
            features.scores(weights, far, context_of(ranking, far.left, far.right, before.far)),
            found.log_evidence,
            features.variance(found.covariance),
        )


def _surprise(pool: Pool, scores: Singles, labels: Ints) -> Floats:
    """Give each candidate the chance that its two clusters are one, in a way that the fields do not show.

    The model errs alike on all the pairs of two clusters, so large ones never get sure enough to go unasked.
    """
    one, other, sizes = labels[pool.left], labels[pool.right], np.bincount(labels)
    smaller = np.minimum(sizes[one], sizes[other]) * (one != other)
    largeness = np.maximum(smaller - 2, 0) / (smaller + _SURPRISE_SIZE)
    chances: Floats = _SURPRISE * largeness * expit(scores / _SURPRISE_SCALE)[pool.origin]
    return chances


def _worth_keeping(chance: Floats, least: int) -> Bools:
    """Mark the pairs that may match, and enough others that there is always something to ask."""
    last = np.partition(chance, -least)[-least] if least < len(chance) else 0
    return chance > min(last, _NEGLIGIBLE)


def _at_face_value(weight: Floats) -> Floats:
    """Keep answers that contradict the model from being ignored because they do, which would never end."""
    heard = weight.copy()
    for side in (weight > 0, weight < 0):
        if side.any():
            heard[side] *= np.clip(_LEAST_WEIGHT / np.abs(np.median(weight[side])), 1, _MOST_GAIN)
    return heard
