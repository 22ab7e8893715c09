"""How far misses gather on certain items.

People find some items hard, and the same ones each time. Ten "different" about such an item prove
less than ten independent answers would, and the pairs still in doubt are the hard ones.
"""

import numpy as np

from samewise.engine.bayes.odds import TINY, chance_of, sums
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Floats

# About this many answers decide where a doubtful item belongs.
_ANSWERS_A_DECISION = 15
_STANDARD_ERRORS = 2.0
_LEAST_CREDIT = 0.5
# A hard item draws fewer "same" too, so each of them keeps more of its weight.
_POWER_FOR_SAME = 0.6


def credit_for(edges: Edges, cavity: Floats, item_count: int) -> float:
    """Say what a "different" is worth, from 1 down, by the correlation of misses that share an item."""
    same = chance_of(cavity + edges.weight) * (edges.weight != 0) * ~edges.known
    missed = edges.weight < 0
    rate = float(same @ missed / (same.sum() + TINY))

    def over_couples(values: Floats) -> float:
        """Sum the products of every two edges' values, where the edges share an item."""
        by_item = sums(edges.left, values, item_count) + sums(edges.right, values, item_count)
        return max(float(by_item @ by_item / 2 - values @ values), 0)

    residual = same * (missed - rate)
    beyond_luck = over_couples(residual) - _STANDARD_ERRORS * over_couples(residual**2) ** 0.5
    correlation = max(beyond_luck, 0) / (over_couples(same) * rate * (1 - rate) + 1)
    return max(1 / (1 + _ANSWERS_A_DECISION * correlation), _LEAST_CREDIT)


def credited(edges: Edges, credit: float) -> Edges:
    """Weigh the answers as if they were about hard items."""
    factor = np.where(edges.weight < 0, credit, credit**_POWER_FOR_SAME)
    return edges._replace(weight=np.where(edges.known, 1, factor) * edges.weight)
