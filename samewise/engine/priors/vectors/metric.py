"""What "same" means here: a metric learnt from groups of items that the answers have tied together.

An item is its cluster's centre plus normal noise, as in probabilistic linear discriminant analysis. Directions
in which the groups vary within count for little, and those in which they differ from each other for much.
"""

import numpy as np
from scipy.sparse import coo_array

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.priors.vectors.neighbours import Points

_MOST_AXES, _POWER_STEPS = 256, 2
# Before any answer the noise is alike in all directions. That is held as this many items for each axis.
_ITEMS_AN_AXIS = 4
# No direction is given up altogether, since later answers may turn on it.
_LEAST_SIGNAL = 0.02


class Metric:
    """Holds centred points along their leading axes."""

    def __init__(self, points: Points, rng: np.random.Generator) -> None:
        self._points = _leading_axes(points, rng)
        self._total = _scatter(self._points) / (len(points) - 1)

    def centres(self, groups: Ints) -> Points | None:
        """Estimate the centre of each item's cluster, in units of the noise. `groups` are numbered from 0.

        `None` means that the groups show no noise to learn from.
        """
        noise = self._noise(groups)
        if noise is None:
            return None
        variances, axes = np.linalg.eigh(noise)
        whitening = axes / np.sqrt(variances)
        spread, axes = np.linalg.eigh(whitening.T @ self._total @ whitening)
        signal = np.maximum(1 - 1 / np.maximum(spread, 1), _LEAST_SIGNAL)
        centres: Points = self._points @ (whitening @ axes * signal).astype(np.float32)
        return centres

    def _noise(self, groups: Ints) -> Floats | None:
        """Give the covariance within the groups, shrunk toward a sphere."""
        count, width = self._points.shape
        sizes = np.bincount(groups)
        means = coo_array((1 / sizes[groups], (groups, np.arange(count)))) @ self._points
        scatter = _scatter((self._points - means[groups])[sizes[groups] > 1])
        freedom, held = count - len(sizes), _ITEMS_AN_AXIS * width
        if np.trace(scatter) <= np.finfo(np.float32).eps * np.trace(self._total):
            return None
        sphere = np.eye(width) * np.trace(scatter) / (width * freedom)
        noise: Floats = (scatter + held * sphere) / (freedom + held)
        return noise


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
