"""The prior from fields: a start that needs no answers, corrected by those that come."""

from collections.abc import Mapping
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
from samewise.engine.priors.records.learning import chance_of, fit, fit_blind, odds_of_matches
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.probes import Probes
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles

_MOST_ANSWERED = 4000
# For each answer, this many plain pairs count as answered too, with this weight.
_ANCHORS_AN_ANSWER, _ANCHOR = 0.5, 2.2
# The start is about right, or it is far off. Each factor on the coefficients' spread has these log-odds.
_WIDTHS = {1.0: 0.0, 3.0: -2.0}
# The log-odds, before any answer, that the fields say nothing.
_BLIND = -3.0
# That belief acts by this power. Even a small chance for each of all pairs would swamp the candidates.
_BLIND_POWER = 6
# Matches thin out with distance: there are at most this many outside for each among the farther candidates.
_OUTSIDE_FOR_EACH_FAR = 3
_NEGLIGIBLE, _LEAST_KEPT, _SUREST = 0.02, 20_000, 1 - 1e-6
# The model counts as half checked after this many answers. Unchecked, its scores are softened by this share.
_ANSWERS_TO_CHECK, _FIRST_SOFTENING = 100, 0.33
# Once checked it joins a little below even odds, as suits pairwise F1. Before, a wrong merge costs more.
_LEAN = 0.5
_SURPRISE, _SURPRISE_SCALE, _SURPRISE_SIZE = 0.1, 3.0, 8
_LEAST_WEIGHT, _MOST_GAIN = 1.6, 10.0


class _Sweep(NamedTuple):
    """The scores of one fit."""

    near: Singles
    asked: Singles
    far: Singles
    log_evidence: float = 0.0
    width: float = 1.0
    own_pull: Floats = np.zeros(0)


class RecordPrior:
    """A `Prior` for two or more items with fields."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._pool = pool = Pool(table, progress)
        near = pool.near
        self._ranking = by_log_odds(near.left, near.right, near.start, table.source)
        self._context = context_of(self._ranking, near.left, near.right, near.start)
        self._features, self._probes = Features(table, near, self._context), Probes(pool)
        closeness = Likeness(*near.likeness).closeness[pool.origin]
        self._usual_closeness = np.median(np.append(closeness, 0))
        self._farther = closeness < self._usual_closeness

    def hints(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> Hints:
        """Fit the pair model with the start's context, and again with the context that this fit gives."""
        pool, near = self._pool, self._pool.near
        said = pool.on_candidates(left, right, weight)
        learnt_from = np.flatnonzero(weight)[:: 1 + len(left) // _MOST_ANSWERED]
        asked = pool.describe(left[learnt_from], right[learnt_from])
        heard = _at_face_value(weight[learnt_from])
        blind = fit_blind(heard)
        # A bad start makes the fields look useless too. Only matches among unlike rows show that they are.
        among_unlike = odds_of_matches(heard[Likeness(*asked.likeness).closeness <= self._usual_closeness])
        anchors, joined = self._anchors(labels, int(_ANCHORS_AN_ANSWER * len(heard)))
        asked, heard = asked.joined(near.only(anchors)), np.append(heard, np.where(joined, _ANCHOR, -_ANCHOR))
        start = _Sweep(near.start, asked.start, pool.far.start)
        first = self._sweep(start, self._ranking, self._context, asked, heard, _WIDTHS)
        ranking = by_log_odds(near.left, near.right, first.near + said, pool.table.source)
        context = context_of(ranking, near.left, near.right, first.near)
        second = self._sweep(first, ranking, context, asked, heard, {first.width: 0.0})

        evidence = first.log_evidence - len(anchors) * np.log(expit(_ANCHOR))
        suspicion = float(expit(blind.log_evidence - evidence + _BLIND))
        trust = 1 - (suspicion * float(expit(among_unlike))) ** _BLIND_POWER
        checked = len(left) / (len(left) + _ANSWERS_TO_CHECK)
        # An answer is added to its pair's odds later, and judged by them, so they must not hold it already.
        pull = pool.on_candidates(left[learnt_from], right[learnt_from], second.own_pull[: len(learnt_from)])
        by_row = chance_of((second.near - pull) / (1 + _FIRST_SOFTENING * (1 - checked)))
        chance = by_row[pool.origin] + _surprise(pool, second.near, labels) * (1 - by_row[pool.origin])
        kept = _worth_keeping(chance, max(len(labels), _LEAST_KEPT))
        outside = min(
            chance_of(second.far).sum() * pool.far_weight, _OUTSIDE_FOR_EACH_FAR * chance[self._farther].sum()
        )
        background = (chance[~kept].sum() + outside) / max(pair_count(len(labels)) - kept.sum(), 1)
        answered = np.sort(pairs_of(left, right))
        checks = self._probes.checks(by_row, pool.find(left, right), weight)
        probes = self._probes.sample(chance, len(left), suspicion, checks)
        return Hints(
            pool.left[kept],
            pool.right[kept],
            np.minimum(trust * chance[kept], _SUREST),
            pool.reach,
            background=max(float(trust * background + (1 - trust) * blind.chance), 1e-15),
            lean=_LEAN * checked,
            trust=trust,
            probes=probes[~among(probes, answered)],
            checks=checks[~among(checks, answered)],
        )

    def _anchors(self, labels: Ints, count: int) -> tuple[Ints, Bools]:
        """Choose plain pairs on which the start and the clusters agree, and tell which are joined.

        Questions go where the doubt is, so the answers alone are fitted well by even odds for every pair.
        """
        pool, plain = self._pool, self._features.plain
        joined = (labels[pool.left] == labels[pool.right])[np.searchsorted(pool.origin, plain)]
        agreed = np.flatnonzero(joined == (pool.near.start[plain] > 0))[:count]
        return plain[agreed], joined[agreed]

    def _sweep(
        self,
        before: _Sweep,
        ranking: Ranking,
        context: Singles,
        asked: RowPairs,
        heard: Floats,
        widths: Mapping[float, float],
    ) -> _Sweep:
        features, near, far = self._features, self._pool.near, self._pool.far
        measures = features.measures(asked, context_of(ranking, asked.left, asked.right, before.asked)).T
        start, design = measures @ features.first, measures @ features.basis
        fits = {width: fit(start, width * design, heard) for width in widths}
        width = max(widths, key=lambda each: widths[each] + fits[each].log_evidence)
        weights = features.first + width * features.basis @ fits[width].coefficients
        return _Sweep(
            features.scores(weights, near, context),
            (measures @ weights).astype(np.float32),
            features.scores(weights, far, context_of(ranking, far.left, far.right, before.far)),
            widths[width] + fits[width].log_evidence,
            width,
            fits[width].own_pull,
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
