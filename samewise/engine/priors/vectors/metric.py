"""What "same" means here: a metric learnt from groups of items that the answers have tied together.

An item is its cluster's centre plus normal noise, as in probabilistic linear discriminant analysis.
Directions in which groups vary within count for little, and those in which they differ count for much.
"""

import numpy as np
from scipy.sparse import coo_array

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.vectors.neighbours import Points

_MOST_AXES, _POWER_STEPS = 256, 2
# Few groups should change little. So for each axis, so many imagined items show noise that is alike in all
# directions when it is scaled away, and that is one share of every direction when the signal is sought.
_SPHERE_ITEMS, _SHARE_ITEMS = 4, 1
# No direction is given up altogether, since later answers may turn on it.
_LEAST_SIGNAL = 0.02


class Metric:
    """Holds centred points along their leading axes. Those that were compared `by_angle` still are."""

    def __init__(self, points: Points, by_angle: bool, rng: np.random.Generator) -> None:
        self._points, self._by_angle = _leading_axes(points, rng), by_angle
        self._total = _scatter(self._points) / (len(points) - 1)

    def centres(self, groups: Ints) -> Points | None:
        """Estimate the centre of each item's cluster, in units of the noise. `groups` are numbered from 0.

        `None` means that the groups show no noise to learn from.
        """
        (count, width), total, sizes = self._points.shape, self._total, np.bincount(groups)
        means = coo_array((1 / sizes[groups], (groups, np.arange(count)))) @ self._points
        scatter, freedom = _scatter((self._points - means[groups])[sizes[groups] > 1]), count - len(sizes)
        if np.trace(scatter) <= np.finfo(np.float32).eps * np.trace(total):
            return None
        scatter = _without_sampling_error(scatter, freedom)
        variances, axes = np.linalg.eigh(_shrunk(scatter, freedom, np.eye(width), _SPHERE_ITEMS))
        whitening = axes / np.sqrt(variances)
        between = total - _shrunk(scatter, freedom, total, _SHARE_ITEMS)
        ratios, axes = np.linalg.eigh(whitening.T @ between @ whitening)
        signal = np.maximum(1 - 1 / (1 + np.maximum(ratios, 0)), _LEAST_SIGNAL)
        centres: Points = self._points @ (whitening @ axes * signal).astype(np.float32)
        if self._by_angle:
            centres /= np.linalg.norm(centres, axis=1, keepdims=True) + 1e-30
        return centres


def _without_sampling_error(scatter: Floats, freedom: int) -> Floats:
    """Move toward a sphere as far as chance explains the difference, as Ledoit and Wolf do.

    A metric that follows chance brings just the known matches together, and all others seem ruled out.
    """
    sphere = np.eye(len(scatter)) * np.trace(scatter) / len(scatter)
    by_chance = (np.trace(scatter) ** 2 + (scatter**2).sum()) / (freedom + 2)
    share = by_chance / max(((scatter - sphere) ** 2).sum(), by_chance)
    moved: Floats = scatter + share * (sphere - scatter)
    return moved


def _shrunk(scatter: Floats, freedom: int, shape: Floats, items_an_axis: int) -> Floats:
    """Estimate a covariance, as if so many more items had shown it to have this `shape`."""
    held = items_an_axis * len(shape)
    covariance: Floats = scatter + held * shape * np.trace(scatter) / (freedom * np.trace(shape))
    return covariance / (freedom + held)


def _scatter(rows: Points | Floats) -> Floats:
    return (rows.T @ rows).astype(np.float64)


def _leading_axes(points: Points, rng: np.random.Generator) -> Points:
    """Project wide points on about their principal components, by subspace iteration."""
    if points.shape[1] <= _MOST_AXES:
        return points
    basis = rng.standard_normal((points.shape[1], min(_MOST_AXES, len(points))), np.float32)
    for _ in range(_POWER_STEPS):
        basis = np.linalg.qr(points.T @ (points @ basis))[0].astype(np.float32)
    return points @ basis
