"""The shape of the job, found without any answer, for the pairs within each source and those across."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.context import Rivalry
from samewise.engine.priors.records.measuring import RowPairs
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles

_STEP, _BANDWIDTH = 0.1, 0.4
_GRID = np.arange(-14, 14, _STEP)
# Imagined pairs at each score and beyond it, so that a handful of pairs shows no valley.
_IMAGINED = 4
# The valley lies beyond this share of the candidates, most of which are near misses.
_BULK = 0.6
_USUAL, _WIDEST_PRIOR, _SHARPNESS = 2.0, 8.0, 8.0
# Near misses thin out at a hazard rate of 0.5 to 1. At this rate, a valley is as likely as not.
_CLEAR_HAZARD, _CLARITY_POWER = 0.3, 5.0
# The score of the better pairs beyond a true valley.
_CREDIBLE, _CREDIBLE_WIDTH = -3.5, 0.5
_CLASHING, _WIDE_MARGIN = 0.1, 0.15
_IMAGINED_ROWS = 10


class Shape(NamedTuple):
    """One entry for each relation of two rows' sources."""

    valley: Singles
    """The score that parts matches from near misses, if any does."""
    clarity: Singles
    """The chance that it does. It is low with no duplicates, and where matches shade into near misses."""
    with_close_row: Singles
    """The share of a source's rows that have a partner with a high score."""
    with_clear_best: Singles
    """The share that are each other's best with another row, by a wide margin."""


def shape_of(pairs: RowPairs, scores: Singles, table: Table) -> Shape:
    """Judge each relation by its neighbouring pairs."""
    found, source = [], table.source
    margin = Rivalry(*pairs.rivalry).less_margin.astype(np.float32)
    clashing = Likeness(*pairs.likeness).clashing_numbers > _CLASHING
    for relation in range(table.relation_count):
        chosen = np.flatnonzero((pairs.relation == relation) & (pairs.left != pairs.right))
        rows = pairs.left[chosen], pairs.right[chosen]
        signs = expit(scores[chosen]), np.minimum(margin[chosen] ** 2 / _WIDE_MARGIN, 1)
        shares = [_share_of_rows(rows, sign, source) for sign in signs]
        valley, clarity = _valley(scores[chosen], len(source))
        # Rows that share just a first name form a bump too, but one that looks nothing like matches.
        beyond = np.quantile(np.append(scores[chosen][scores[chosen] > valley], valley), 0.75)
        clarity *= expit((beyond - _CREDIBLE) / _CREDIBLE_WIDTH)
        # Nor are they matches if nearly all differ in a number, as products of one family do.
        family = clashing[chosen[scores[chosen] > valley]]
        found.append([valley, clarity * (1 - (family.sum() / (len(family) + 1)) ** 4), *shares])
    return Shape(*np.array(found, np.float32).T)


def _valley(scores: Singles, rows: int) -> tuple[float, float]:
    """Near misses thin out as the score rises, and matches do not. So find the least hazard rate."""
    if not len(scores):
        return 0.0, 0.0
    bins = np.clip((scores - _GRID[0]) / _STEP, 0, len(_GRID) - 1).astype(np.int64)
    counts = np.bincount(bins, minlength=len(_GRID)).astype(np.float64)
    density, beyond = _smoothed(counts, _BANDWIDTH / _STEP) / _STEP, np.cumsum(counts[::-1])[::-1]
    # A short table has no shape to go by, and stays near the usual place.
    spread = min(np.sqrt(rows) / 2, _WIDEST_PRIOR)
    cost = np.log((density + _IMAGINED) / (beyond + _IMAGINED)) + ((_GRID - _USUAL) / spread) ** 2 / 2
    chances = softmax(
        np.where(min(float(np.quantile(scores, _BULK)), 0) <= _GRID, -_SHARPNESS * cost, -np.inf)
    )
    return chances @ _GRID, expit(_CLARITY_POWER * (np.log(_CLEAR_HAZARD) - chances @ cost))


def _smoothed(counts: Floats, deviation: float) -> Floats:
    """Do as SciPy's `gaussian_filter1d` does, which is slow to import."""
    radius = round(4 * deviation)
    bell = np.exp(-((np.arange(-radius, radius + 1) / deviation) ** 2) / 2)
    return np.convolve(np.pad(counts, radius, "symmetric"), bell / bell.sum(), "valid")


def _share_of_rows(rows: tuple[Ints, Ints], sign: Singles, source: Ints) -> float:
    """Average each row's best `sign`, in the source where that is highest: it may be part of another."""
    best, paired = np.zeros(len(source), np.float32), np.zeros(len(source), np.bool_)
    for side in rows:
        np.maximum.at(best, side, sign)
        paired[side] = True
    sizes = np.bincount(source)
    shares = (np.bincount(source, best) + 1) / (sizes + _IMAGINED_ROWS)
    return float(shares[source[paired]].max(initial=1 / (len(source) + _IMAGINED_ROWS)))
