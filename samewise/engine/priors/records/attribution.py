"""Sharing out a pair's score among its fields.

The model also compares whole rows, so its score is no plain sum over the fields. Each field gets its Shapley
value: what it adds when it is revealed in both rows, averaged over orders in which the fields might be.
"""

from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Bools, Floats
from samewise.engine.priors.records.comparison import Comparison
from samewise.engine.priors.records.context import Context, Rivalry
from samewise.engine.priors.records.excerpt import comparer_of
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.learning import score_of
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.outside_rows import MISSING, Cell
from samewise.engine.priors.records.table import ACROSS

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


class _Side(NamedTuple):
    cells: list[Cell]
    source: int
    horizon: float


def attribution_of(fit: FieldFit, left: int, right: int) -> Attribution:
    """Explain the score of two items."""
    columns, comparer = fit.pool.table.columns, fit.pool.measurer.comparer
    sides = _side(fit, left), _side(fit, right)
    cells = [side.cells for side in sides]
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
    scores = _scores(fit, sides, subsets)[subset_of.reshape(len(turns), -1)]

    gains = np.take_along_axis(np.diff(scores), turns, axis=1).mean(axis=0)
    weights = np.zeros(len(columns))
    weights[filled] = gains[step_of] / np.bincount(step_of)[step_of]
    agreement = Agreement(*_compared(fit, sides, np.ones((1, len(columns)), np.bool_)).fields[..., 0].T)
    return Attribution(float(scores[0, 0]), weights, _context(fit, left, right, scores[0, -1]), agreement)


def _side(fit: FieldFit, item: int) -> _Side:
    table = fit.pool.table
    if (added := item - len(table.row_of)) >= 0:
        cells = fit.outside.read(fit.added.records[added])
        return _Side(cells, fit.added.sources[added], float(np.median(fit.horizons)))
    row = table.row_of[item]
    cells = [fit.outside.cell(place, column.value_of[row]) for place, column in enumerate(table.columns)]
    return _Side(cells, table.source[row], fit.horizons[row])


def _context(fit: FieldFit, left: int, right: int, by_fields: float) -> float:
    """Give the rest of the pair's score. Of an added item, only the candidates have a context."""
    if max(left, right) < len(fit.pool.table.row_of):
        return float(fit.score(fit.measure(np.array([left]), np.array([right])))[0] - by_fields)
    added = fit.added.candidates
    chance = added.chance[(added.left == max(left, right)) & (added.right == min(left, right))]
    return float(score_of(chance[0]) - by_fields) if len(chance) else 0.0


def _compared(fit: FieldFit, sides: tuple[_Side, _Side], subsets: Bools) -> Comparison:
    """Compare the two, showing only each subset of the fields."""
    count = len(subsets)
    rows = fit.outside.rows(
        [
            [cell if is_shown else MISSING for cell, is_shown in zip(side.cells, subset, strict=True)]
            for side in sides
            for subset in subsets.tolist()
        ]
    )
    horizon = np.array([side.horizon for side in sides], np.float32).repeat(count)
    comparer = comparer_of(fit, NO_INTS, rows, rows.keys, horizon)
    return comparer.compare(np.arange(count), count + np.arange(count))


def _scores(fit: FieldFit, sides: tuple[_Side, _Side], subsets: Bools) -> Floats:
    """Score the pair without its context, showing only each subset of the fields."""
    count, table, (one, other) = len(subsets), fit.pool.table, sides
    found = _compared(fit, sides, subsets)
    pairs = RowPairs(
        np.full(count, -1),
        np.full(count, len(table.source)),  # The same outside row, and yet not an identical one.
        np.full(count, table.relations_within[one.source] if one.source == other.source else ACROSS),
        np.array(found.likeness, np.float16),
        np.zeros((len(Rivalry._fields), count), np.float16),
        found.fields[fit.pool.measurer.fields].astype(np.float16),
        np.zeros(count, np.float32),
    )
    pairs = pairs._replace(start=fit.pool.start_of(pairs))
    context = np.zeros((len(Context._fields), count), np.float32)
    return fit.features.scores(fit.sweeps[-1].weights, pairs, context).astype(np.float64)
