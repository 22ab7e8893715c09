"""How close two items are, at several scales and in units that mean the same for any vectors."""

import numpy as np
from scipy.sparse import coo_array

from samewise.engine.core.arrays import Floats, Ints, among, distinct
from samewise.engine.core.pairs import items_of, pair_count, pairs_of
from samewise.engine.priors.vectors.neighbours import Points, distances

_CLOSEST = 10
_WALKS = (4, 32)
_SKETCH_WIDTH = 32
_STRANGERS = 20_000
_KNOTS = 200
_TINY = 1e-9


class Closeness:
    """Measures any pair. The candidates are the pairs in which one item is among the other's neighbours."""

    def __init__(self, points: Points, neighbours: Ints, rng: np.random.Generator) -> None:
        count, closest = len(points), neighbours[:, :_CLOSEST]
        self._points, self._sketches = points, _sketches(closest, rng)
        self._radius = distances(points, np.arange(count), closest[:, -1].copy())
        self._floor = 0.1 * np.median(self._radius[self._radius > 0]) if self._radius.any() else _TINY
        pairs = _pairs_with(neighbours)
        self.close = among(pairs, _pairs_with(closest))
        """Marks the candidates in which one item is among the other's closest few."""
        drawn = distinct(rng.integers(pair_count(count), size=_STRANGERS))
        self.left, self.right = items_of(pairs)
        near, far = self._gaps(self.left, self.right), self._gaps(*items_of(drawn[~among(drawn, pairs)]))
        # How many of an item's pairs each measured pair stands for.
        each_far = (pair_count(count) - len(pairs)) / max(len(far), 1)
        stands_for = np.repeat([1, each_far], [len(near), len(far)]) * 2 / count
        self._scales = [_rank_scale(gaps, stands_for) for gaps in np.concatenate([near, far]).T]
        self._middle = np.median(self._ranks(near[self.close]), axis=0)
        self.candidates = self._middle - self._ranks(near)
        self.strangers = self._middle - self._ranks(far if len(far) else near.max(axis=0, keepdims=True))
        """A sample of the other pairs. Among so few items that there are none, the farthest stands in."""

    def of(self, left: Ints, right: Ints) -> Floats:
        """Give a row of measures for each pair: 0 for a typical close one, and more for a closer one."""
        closeness: Floats = self._middle - self._ranks(self._gaps(left, right))
        return closeness

    def _gaps(self, left: Ints, right: Ints) -> Floats:
        plain = distances(self._points, left, right)
        local = plain / np.sqrt((self._radius[left] + self._floor) * (self._radius[right] + self._floor))
        return np.column_stack([plain, local, *(distances(sketch, left, right) for sketch in self._sketches)])

    def _ranks(self, gaps: Floats) -> Floats:
        return np.column_stack(
            [np.interp(gap, *scale) for gap, scale in zip(gaps.T, self._scales, strict=True)]
        )


def _pairs_with(neighbours: Ints) -> Ints:
    count, each = neighbours.shape
    return distinct(pairs_of(np.repeat(np.arange(count), each), neighbours.ravel()))


def _sketches(neighbours: Ints, rng: np.random.Generator) -> list[Points]:
    """Sketch where random walks from each item end. Items of one dense region get like sketches."""
    count, reach = neighbours.shape
    pull = np.tile(1 / np.arange(2, reach + 2, dtype=np.float32), count)
    links = coo_array(
        (pull, (np.repeat(np.arange(count), reach), neighbours.ravel())), (count, count)
    ).tocsr()
    links = links + links.T
    degree = links.sum(axis=1)[:, None]
    sketch, sketches = rng.standard_normal((count, _SKETCH_WIDTH), np.float32), []
    for step in range(1, max(_WALKS) + 1):
        sketch = 0.2 * sketch + 0.8 * (links @ sketch) / degree
        if step in _WALKS:
            sketch -= (sketch * degree).sum(axis=0) / degree.sum()
            sketches.append(sketch / (np.linalg.norm(sketch, axis=1, keepdims=True) + 1e-30))
    return sketches


def _rank_scale(gaps: Floats, stands_for: Floats) -> tuple[Floats, Floats]:
    """Tabulate the log of how many others an item has, on average, within each gap."""
    values, index = np.unique(gaps, return_inverse=True)
    at = np.bincount(index, stands_for)
    log_rank = np.log(np.cumsum(at) - at / 2)
    knots = distinct(np.searchsorted(log_rank, np.linspace(log_rank[0], log_rank[-1], _KNOTS)))
    return values[knots], log_rank[knots]
