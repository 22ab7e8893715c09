"""maxexp, drawing the triangle's pair by its expected cost (Appendix B.2)."""

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.paper.strategies._repair import exploring, worst_pairs
from samewise.engine.paper.triangle_costs import draw, expected_pair_costs, softmax
from samewise.engine.paper.view import View


@exploring
def maxexp_edge_sample(view: View, count: int) -> Ints:
    """In each of the worst triangles, draw a pair from p(e|t)."""
    beta = view.options.beta

    def pick(similarities: Floats) -> Ints:
        return draw(softmax(expected_pair_costs(similarities, beta), beta), view.rng)

    return worst_pairs(view, count, beta, pick)
