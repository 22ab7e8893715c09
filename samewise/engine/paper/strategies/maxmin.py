"""Ask about the weakest pair of the bad triangles whose weakest pair is strongest."""

import math

from samewise.engine.core.arrays import Ints
from samewise.engine.paper.strategies._repair import exploring, worst_pairs
from samewise.engine.paper.view import View


@exploring
def maxmin(view: View, count: int) -> Ints:
    """Run Algorithm 3 with the least cost, which is the expected cost at β = ∞ (Proposition 2)."""
    return worst_pairs(view, count, math.inf)
