"""The costs of the five ways to cluster a triangle, pair by pair, for choosing among its pairs."""

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.paper.triangles import MAX_BETA

# Which of its three pairs each clustering of a triangle joins.
_JOINED = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], np.bool_)


def violations(similarities: Floats) -> Floats:
    """From shape (triangles, 3), return each pair's cost in each clustering: (triangles, 5, 3)."""
    stacked = similarities[:, None, :]
    costs: Floats = np.abs(stacked) * ((stacked >= 0) != _JOINED)
    return costs


def softmax(values: Floats, beta: float) -> Floats:
    """Return chances in proportion to exp(β × value) along the last axis, for any β."""
    weights = np.exp(min(beta, MAX_BETA) * (values - values.max(axis=-1, keepdims=True)))
    chances: Floats = weights / weights.sum(axis=-1, keepdims=True)
    return chances


def expected_pair_costs(similarities: Floats, beta: float) -> Floats:
    """Return the cost that each pair of each triangle is expected to add: shape (triangles, 3)."""
    costs = violations(similarities)
    expected: Floats = np.einsum("tc,tcp->tp", softmax(-costs.sum(axis=2), beta), costs)
    return expected


def draw(chances: Floats, rng: np.random.Generator) -> Ints:
    """Draw one column for each row of `chances`."""
    passed = chances.cumsum(axis=1)[:, :-1] <= rng.random((len(chances), 1))
    columns: Ints = passed.sum(axis=1)
    return columns
