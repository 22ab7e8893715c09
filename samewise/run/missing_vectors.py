"""Items that have no vector, among embeddings of unit length."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Matrix = TypeVar("Matrix", bound=NDArray[Any])

# With fewer, a random direction may well be close to some item's.
_LEAST_WIDTH = 64


def without_gaps(vectors: Matrix) -> Matrix:
    """Give each row of zeros a direction of its own, which is as far from any item as a stranger is.

    Left at the origin, such items would be near to everything, and copies of each other.
    """
    missing = ~vectors.any(axis=1)
    if vectors.shape[1] < _LEAST_WIDTH or not missing.any():
        return vectors
    if not np.allclose(np.einsum("ij,ij->i", vectors, vectors)[~missing], 1, atol=0.01):
        return vectors
    filled = vectors.copy()
    for row in np.flatnonzero(missing):
        direction = np.random.default_rng([row, vectors.shape[1]]).standard_normal(vectors.shape[1])
        filled[row] = direction / np.linalg.norm(direction)
    return filled
