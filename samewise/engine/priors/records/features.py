"""The pair model's features, and how far answers are expected to move the weight of each."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from samewise.engine.core.arrays import Floats, distinct
from samewise.engine.core.jit import kernel
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.context import Context, Rivalry
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.pool import Pool
from samewise.engine.priors.records.tokens import Singles

# In log-odds for each unit of a feature. The slope's is a share of the start.
_LEVEL, _SLOPE, _RELATION, _IDENTICAL, _COPIES = 0.8, 0.15, 1.7, 3.0, 1.0
_LIKENESS, _RIVALRY, _FIELD, _CONTEXT = 0.5, 0.5, 0.5, 0.4
# numba cannot read half floats, and looking them up is several times faster than NumPy's conversion.
_VALUES_OF_HALVES = np.arange(2**16, dtype=np.uint16).view(np.float16).astype(np.float32)
_TYPICAL, _TEMPER, _PLAIN = 3000, 0.3, 3.0


class Features:
    """Maps the coefficients of `learning`, which are standard normal, to weights on the measures.

    The measures all rise with the start. Each is taken less what the start foretells of it, so that its
    coefficient moves neither the cut nor the slope. Those two have coefficients of their own.
    """

    def __init__(self, pool: Pool, context: Singles) -> None:
        table, candidates = pool.table, pool.near
        self._relations = np.arange(table.relation_count)[:, None]
        # Row -1 stands for one that is not in the table.
        self._copies = np.log(np.append(np.bincount(table.row_of), 1), dtype=np.float32)
        spread = np.concatenate([np.full(len(part), size) for size, part in self._parts(candidates, context)])
        self.names = _names(pool)
        self.first, self.second = pool.saved.weights(self.names)
        """The weights before any answer: with the start's context, and with that of the first fit."""

        scores = self.scores(self.first, candidates, context).astype(np.float64)
        doubt = (expit(scores) * expit(-scores)) ** _TEMPER
        typical = np.searchsorted(np.cumsum(doubt), doubt.sum() * np.arange(0.5, _TYPICAL) / _TYPICAL)[
            : _TYPICAL * len(doubt)
        ]
        self.plain = np.random.default_rng(0).permutation(distinct(typical[np.abs(scores[typical]) > _PLAIN]))
        """A sample of the candidates that the start is sure of, in random order."""
        foretelling = np.column_stack([np.ones(len(typical)), scores[typical]])
        measures = self.measures(candidates.only(typical), context[:, typical])
        level, slope = np.linalg.solve(foretelling.T @ foretelling + np.eye(2), foretelling.T @ measures.T)
        self.basis = np.eye(len(spread)) - np.outer(self.first, slope)
        """Each coefficient's column of weights."""
        self.basis[0] -= level
        self.basis[:, 0], self.basis[:, 1] = np.eye(len(spread))[0], self.first
        self.basis *= spread

    def measures(self, pairs: RowPairs, context: Singles) -> Singles:
        """Give the measures by pair, along the last axis."""
        return np.concatenate([part for _, part in self._parts(pairs, context)], dtype=np.float32)

    def scores(self, weights: Floats, pairs: RowPairs, context: Singles) -> Singles:
        """Weigh the measures of many pairs in bounded memory."""
        scores, first = np.zeros(len(pairs.left), np.float32), 0
        for _, part in self._parts(pairs, context):
            own, first = weights[first : first + len(part)].astype(np.float32), first + len(part)
            if part.dtype == np.float16:
                for weight, row in zip(own, part.view(np.uint16), strict=True):
                    _add_halves(weight, np.ascontiguousarray(row), _VALUES_OF_HALVES, scores)
            else:
                scores += own @ part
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


def _names(pool: Pool) -> list[str]:
    """Name the measures in the order of `Features._parts`."""
    columns = [pool.table.columns[place].name for place in pool.measurer.fields]
    return [
        *("constant", "start", *pool.table.relation_names, "identical", "copies"),
        *Likeness._fields,
        *Rivalry._fields,
        *(f"field {column}: {measure}" for column in columns for measure in Agreement._fields),
        *Context._fields,
    ]


@kernel
def _add_halves(weight: np.float32, bits: NDArray[np.uint16], values: Singles, scores: Singles) -> None:
    for pair in range(len(scores)):
        scores[pair] += weight * values[bits[pair]]
