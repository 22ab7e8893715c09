"""The pair model's features, and how far answers are expected to move the weight of each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from samewise.engine.arrays import Floats
from samewise.engine.priors.records import start
from samewise.engine.priors.records.context import Context
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles

# In log-odds for each unit of a feature. The slope's is a share of the start.
_LEVEL, _SLOPE, _RELATION, _IDENTICAL, _COPIES = 0.8, 0.15, 1.7, 5.0, 1.0
_LIKENESS, _RIVALRY, _FIELD, _CONTEXT = 0.5, 0.5, 0.5, 0.4
_BLOCK = 8192
_TYPICAL, _TEMPER = 3000, 0.3


class Features:
    """Maps the coefficients of `learning`, which are standard normal, to weights on the measures.

    The measures all rise with the start. Each is taken less what the start foretells of it, so that its
    coefficient moves neither the cut nor the slope. Those two have coefficients of their own.
    """

    def __init__(self, table: Table, candidates: RowPairs, context: Singles) -> None:
        self._relations = np.arange(table.relation_count)[:, None]
        self._copies = np.log(np.bincount(table.row_of), dtype=np.float32)
        spread = np.concatenate([np.full(len(part), size) for size, part in self._parts(candidates, context)])
        self.first = np.zeros(len(spread))
        """The weights before any answer."""
        self.first[:2] = [start.WEIGHTS.context[name] for name in ("constant", "start")]
        self.first[-len(context) :] = [start.WEIGHTS.context.get(name, 0) for name in Context._fields]

        scores = self.scores(self.first, candidates, context).astype(np.float64)
        doubt = (expit(scores) * expit(-scores)) ** _TEMPER
        typical = np.searchsorted(np.cumsum(doubt), doubt.sum() * np.arange(0.5, _TYPICAL) / _TYPICAL)[
            : _TYPICAL * len(doubt)
        ]
        foretelling = np.column_stack([np.ones(len(typical)), scores[typical]])
        measures = self.measures(candidates.only(typical), context[:, typical])
        level, slope = np.linalg.solve(foretelling.T @ foretelling + np.eye(2), foretelling.T @ measures.T)
        self.basis = np.eye(len(spread)) - np.outer(self.first, slope)
        """Each coefficient's column of weights."""
        self.basis[0] -= level
        self.basis[:, 0], self.basis[:, 1] = np.eye(len(spread))[0], self.first
        self.basis *= spread
        features = measures.T @ self.basis
        self._moments = features.T @ features / max(len(features), 1)

    def variance(self, covariance: Floats) -> float:
        """Say how unsure a typical doubtful pair's score is, if the coefficients have this covariance."""
        return float((self._moments * covariance).sum())

    def measures(self, pairs: RowPairs, context: Singles) -> Singles:
        """Give the measures by pair, along the last axis."""
        return np.concatenate([part for _, part in self._parts(pairs, context)], dtype=np.float32)

    def scores(self, weights: Floats, pairs: RowPairs, context: Singles) -> Singles:
        """Weigh the measures of many pairs in bounded memory."""
        scores, singles = np.empty(len(pairs.left), np.float32), weights.astype(np.float32)
        for first in range(0, len(scores), _BLOCK):
            block = slice(first, first + _BLOCK)
            scores[block] = singles @ self.measures(pairs.only(block), context[:, block])
        return scores

    def _parts(self, pairs: RowPairs, context: Singles) -> Iterator[tuple[float, NDArray[Any]]]:
        yield _LEVEL, np.ones((1, len(pairs.left)), np.float32)
        yield _SLOPE, pairs.start[None]
        yield _RELATION, pairs.relation == self._relations
        yield _IDENTICAL, (pairs.left == pairs.right)[None]
        yield _COPIES, np.maximum(self._copies[pairs.left], self._copies[pairs.right])[None]
        yield _LIKENESS, pairs.likeness
        yield _RIVALRY, pairs.rivalry
        yield from ((_FIELD, field) for field in pairs.fields)
        yield _CONTEXT, context
