"""Sharing out a pair's score among its fields.

The model also compares whole rows, so its score is no plain sum over the fields. Each field gets its Shapley
value: what it adds when it is revealed in both rows, averaged over orders in which the fields might be.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Floats
from samewise.engine.priors.records.context import Context
from samewise.engine.priors.records.excerpt import comparer_of, searched_by
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.outside_rows import MISSING, Cell

# The orders are sampled, until about this many cells have been revealed.
_CELLS, _MOST_ORDERS = 6000, 32
# In a wider table, the least telling fields are revealed together and share their weight.
_MOST_STEPS = 40


class Attribution(NamedTuple):
    """Log-odds. `base`, the `weights` and `context` add up to the pair's score."""

    base: float
    weights: Floats
    """By column."""
    context: float
    """What other rows add, as rivals or common partners, and what being copies of one row does."""
    agreement: Agreement
    """By column."""


def attribution_of(fit: FieldFit, left: int, right: int) -> Attribution:
    """Explain the score of two items."""
    pair = fit.measure(np.array([left]), np.array([right]))
    columns, comparer = fit.pool.table.columns, fit.pool.measurer.comparer
    cells = [
        [fit.outside.cell(place, column.value_of[row]) for place, column in enumerate(columns)]
        for row in (pair.left[0], pair.right[0])
    ]
    filled = np.flatnonzero([one.value or other.value for one, other in zip(*cells, strict=True)])
    filled = filled[np.argsort(-comparer.telling[filled], kind="stable")]
    step_of = np.minimum(np.arange(len(filled)), _MOST_STEPS - 1)
    steps = min(len(filled), _MOST_STEPS)

    # Each order comes with its reverse, which cancels most of the sampling error.
    count = int(np.clip(_CELLS // max(steps * len(filled), 1), 2, _MOST_ORDERS)) // 2
    turns = np.random.default_rng(0).permuted(np.tile(np.arange(steps), (count, 1)), axis=1)
    turns = np.concatenate([turns, steps - 1 - turns])
    shown = np.zeros((len(turns), steps + 1, len(columns)), np.bool_)
    shown[..., filled] = turns[:, None, step_of] < np.arange(steps + 1)[:, None]
    subsets, subset_of = np.unique(shown.reshape(-1, len(columns)), axis=0, return_inverse=True)
    scores = _scores(fit, pair, cells, subsets)[subset_of.reshape(len(turns), -1)]

    gains = np.take_along_axis(np.diff(scores), turns, axis=1).mean(axis=0)
    weights = np.zeros(len(columns))
    weights[filled] = gains[step_of] / np.bincount(step_of)[step_of]
    agreement = Agreement(*comparer.compare(pair.left, pair.right).fields[..., 0].T)
    return Attribution(float(scores[0, 0]), weights, float(fit.score(pair)[0] - scores[0, -1]), agreement)


def _scores(fit: FieldFit, pair: RowPairs, cells: list[list[Cell]], subsets: Bools) -> Floats:
    """Score the pair without its context, showing only each subset of the fields."""
    count, measurer = len(subsets), fit.pool.measurer
    rows = fit.outside.rows(
        [
            [cell if is_shown else MISSING for cell, is_shown in zip(row, subset, strict=True)]
            for row in cells
            for subset in subsets.tolist()
        ]
    )
    horizon = measurer.comparer.horizon[np.append(pair.left, pair.right)].repeat(count)
    comparer = comparer_of(fit, NO_INTS, rows, searched_by(rows.views), horizon)
    found, pairs = (
        comparer.compare(np.arange(count), count + np.arange(count)),
        pair.only(np.zeros(count, np.int64)),
    )
    pairs = pairs._replace(
        left=np.full(count, -1),
        right=np.full(
            count, len(fit.pool.table.source)
        ),  # The same outside row, and yet not an identical one.
        likeness=np.array(found.likeness, np.float16),
        rivalry=np.zeros_like(pairs.rivalry),
        fields=found.fields[measurer.fields].astype(np.float16),
    )
    pairs = pairs._replace(start=fit.pool.start_of(pairs))
    context = np.zeros((len(Context._fields), count), np.float32)
    return fit.features.scores(fit.sweeps[-1].weights, pairs, context).astype(np.float64)
