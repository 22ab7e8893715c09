"""maxexp, asking about the triangle's pair with the largest expected cost (Appendix B.2)."""

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.paper.strategies._repair import exploring, worst_pairs
from samewise.engine.paper.triangle_costs import expected_pair_costs
from samewise.engine.paper.triangles import JITTER
from samewise.engine.paper.view import View


@exploring
def maxexp_edge(view: View, count: int) -> Ints:
    """In each of the worst triangles, take the pair with the largest E[Δₑ|t]."""
    beta = view.options.beta

    def pick(similarities: Floats) -> Ints:
        costs = expected_pair_costs(similarities, beta) + JITTER * view.rng.random(similarities.shape)
        columns: Ints = costs.argmax(axis=1)
        return columns

    return worst_pairs(view, count, beta, pick)
