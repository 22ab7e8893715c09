"""Ask about the weakest pair of the bad triangles with the highest expected cost."""

from samewise.engine.core.arrays import Ints
from samewise.engine.paper.strategies._repair import exploring, worst_pairs
from samewise.engine.paper.view import View


@exploring
def maxexp(view: View, count: int) -> Ints:
    """Run Algorithm 3 with the expected cost at the setting β."""
    return worst_pairs(view, count, view.options.beta)
