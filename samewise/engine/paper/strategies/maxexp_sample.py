"""maxexp, asking about a pair that a sampled clustering of the triangle violates (Appendix B.2)."""

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.paper.strategies._repair import exploring, worst_pairs
from samewise.engine.paper.triangle_costs import draw, softmax, violations
from samewise.engine.paper.view import View


@exploring
def maxexp_sample(view: View, count: int) -> Ints:
    """In each of the worst triangles, draw a clustering from p(C|t) and then a pair from p(e|C)."""
    beta = view.options.beta

    def pick(similarities: Floats) -> Ints:
        costs = violations(similarities)
        clusterings = draw(softmax(-costs.sum(axis=2), beta), view.rng)
        return draw(softmax(costs[np.arange(len(costs)), clusterings], beta), view.rng)

    return worst_pairs(view, count, beta, pick)
