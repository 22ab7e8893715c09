"""Scoring pairs: the start, moved by the answers, with the context worked out twice."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import log_expit

from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.priors.records.context import by_log_odds, context_of
from samewise.engine.priors.records.features import Features
from samewise.engine.priors.records.field_fit import FieldFit, Sweep
from samewise.engine.priors.records.learning import Fit, fit
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.outside_rows import OutsideRows
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.tokens import Singles

# For each answer, this many plain pairs count as answered too, with this weight.
_ANCHORS_AN_ANSWER, _ANCHOR = 0.5, 2.2
# They fade out as the median match's start falls through this range, if matches are this share of the pairs.
_DENIED, _PLENTY = (-3.0, -2.0), (0.25, 0.35)
# A context is worked out for this many candidates at a time.
_BLOCK = 2**18


class Width(NamedTuple):
    """Factors on the spread of the coefficients."""

    level: float
    """For the one that moves all scores alike."""
    others: float


# The start is about right, far off, or wrong only in how many rows match. Each has these log-odds.
_WIDTHS = {Width(1, 1): 0.0, Width(3, 3): -2.0, Width(8, 1): -2.0}


class Scores(NamedTuple):
    """Of the pool's candidates, the answered pairs, and the pool's other pairs."""

    near: Singles
    asked: Singles
    far: Singles


class Learnt(NamedTuple):
    """What the answers make of the start."""

    scores: Scores
    own_pull: Floats
    """For each answered pair, how far its own answers have moved its score."""
    log_evidence: float
    width: Width
    """The one that the answers favour."""


class PairModel:
    """Refits from the start each time, so that a restart with the same answers gives the same scores."""

    def __init__(self, pool: Pool, on_fit: Callable[[FieldFit], None] | None = None) -> None:
        self._pool, near = pool, pool.near
        self._ranking = by_log_odds(near.left, near.right, near.start, pool.table.source)
        self._context = context_of(self._ranking, near.left, near.right, near.start)
        self._features = Features(pool, self._context)
        if len(near.left) > _BLOCK:  # Halved like the other measures, where its memory matters.
            self._context = self._context.astype(np.float16)
        self._on_fit, self._outside = on_fit, OutsideRows(pool)

    def learn(self, answered: RowPairs, weight: Floats, said: Singles, labels: Ints) -> Learnt:
        """Fit with the start's context, and again with the context that this fit and the answers give.

        `weight` is by answered pair, and `said` is the same by candidate.
        """
        pool, near, count = self._pool, self._pool.near, len(weight)
        anchors, joined = self._anchors(labels, int(_ANCHORS_AN_ANSWER * count * _standing(answered, weight)))
        asked = answered.joined(near.only(anchors))
        weight = np.append(weight, np.where(joined, _ANCHOR, -_ANCHOR))
        start = Scores(near.start, asked.start, pool.far.start)
        features = self._features
        first, first_fit, width, first_sweep = self._sweep(
            start, Sweep(self._ranking, features.first), self._context, asked, weight, _WIDTHS
        )
        ranking = by_log_odds(near.left, near.right, first.near + said, pool.table.source)
        second, second_fit, _, second_sweep = self._sweep(
            first, Sweep(ranking, features.second), None, asked, weight, {width: 0.0}
        )
        if self._on_fit:
            self._on_fit(
                FieldFit(pool, self._outside, features, (first_sweep, second_sweep), second.near, count)
            )
        # The second context holds the answers, so only the first fit can be said to predict them.
        evidence = _WIDTHS[width] + first_fit.log_evidence - len(anchors) * float(log_expit(_ANCHOR))
        return Learnt(second, second_fit.own_pull[:count], evidence, width)

    def _anchors(self, labels: Ints, count: int) -> tuple[Ints, Bools]:
        """Choose plain pairs on which the start and the clusters agree, and tell which are joined.

        Questions go where the doubt is, so the answers alone are fitted well by even odds for every pair.
        """
        pool, plain = self._pool, self._features.plain
        first = pool.first_items[plain]
        joined = labels[pool.left[first]] == labels[pool.right[first]]
        agreed = np.flatnonzero(joined == (pool.near.start[plain] > 0))[:count]
        return plain[agreed], joined[agreed]

    def _sweep(
        self,
        before: Scores,
        unfitted: Sweep,
        context: Singles | None,
        asked: RowPairs,
        weight: Floats,
        widths: Mapping[Width, float],
    ) -> tuple[Scores, Fit, Width, Sweep]:
        """Fit at the most probable of the `widths`, and score all pairs. `context` is the candidates'."""
        features, near, far = self._features, self._pool.near, self._pool.far
        ranking, centre = unfitted
        measures = features.measures(asked, context_of(ranking, asked.left, asked.right, before.asked)).T
        start, design = measures @ centre, measures @ features.basis
        spreads = {width: np.repeat(width, [1, design.shape[1] - 1]) for width in widths}
        fits = {width: fit(start, design * spreads[width], weight) for width in widths}
        width = max(widths, key=lambda each: widths[each] + fits[each].log_evidence)
        weights = centre + features.basis @ (spreads[width] * fits[width].coefficients)

        def scored(pairs: RowPairs, at: slice) -> Singles:
            if context is not None:
                return features.scores(weights, pairs, context[:, at])
            return features.scores(
                weights, pairs, context_of(ranking, pairs.left, pairs.right, before.near[at])
            )

        scores = Scores(
            near.map(scored, _BLOCK),
            (measures @ weights).astype(np.float32),
            features.scores(weights, far, context_of(ranking, far.left, far.right, before.far)),
        )
        return scores, fits[width], width, Sweep(ranking, weights)


def _standing(answered: RowPairs, weight: Floats) -> float:
    """Say from 0 to 1 how far the start still stands. One that denied many matches anchors nothing."""
    same = weight > 0
    if not same.any():
        return 1.0
    denied = np.interp(np.median(answered.start[same]), _DENIED, [1, 0])
    return float(1 - denied * np.interp(same.mean(), _PLENTY, [0, 1]))
