"""What answers that were collected elsewhere say about the number of clusters.

The sizes are learnt from questions put to the largest clusters. Where pairs were spread over all
items, those were never asked, and all the "different" would be taken for misses within a few large ones.
"""

import numpy as np

from samewise.engine.bayes.odds import chance_of, log_odds_of
from samewise.engine.bayes.search.graph import Edges
from samewise.engine.core.arrays import Ints

# A blind search tries most clusters that it asks about against one of this many largest.
_LARGEST = 5
_TRIED_SHARE = 0.4
# Someone's choice of pairs holds at least this many times more matches than chance would.
_ENRICHMENT = 3
_STEPS = 8
_IMAGINED_PAIRS = 20


def least_concentration(edges: Edges, rank: Ints) -> float:
    """Bound α from below by the share of matches, unless the pairs come from a blind search."""
    left, right = rank[edges.left[~edges.known]], rank[edges.right[~edges.known]]
    asked, tried = np.zeros((2, len(rank)), np.bool_)
    asked[left] = asked[right] = True
    tried[np.maximum(left, right)[np.minimum(left, right) < _LARGEST]] = True
    if tried.sum() + _LARGEST >= _TRIED_SHARE * asked.sum():
        return 0.0
    weight, share = edges.weight[~edges.known], np.array(0.5)
    for _ in range(_STEPS):
        matches = chance_of(log_odds_of(share) + weight).sum()
        share = (matches + _IMAGINED_PAIRS / 2) / (len(weight) + _IMAGINED_PAIRS)
    return float(_ENRICHMENT * (1 / share - 1))
