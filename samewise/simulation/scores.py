"""How close a clustering is to the truth."""

import numpy as np

from samewise.engine.core.arrays import Ints, renumbered
from samewise.engine.core.pairs import pair_count


def ari(truth: Ints, labels: Ints) -> float:
    """Return the adjusted Rand index. scikit-learn's takes longer than the round that it would score."""
    cells = renumbered(truth * (labels.max(initial=0) + 1) + labels)
    both, true, found = (_pairs_within(groups) for groups in (cells, truth, labels))
    by_chance = true * found / max(pair_count(len(truth)), 1)
    return 1.0 if both == true == found else (both - by_chance) / ((true + found) / 2 - by_chance)


def ami(truth: Ints, labels: Ints) -> float:
    """Return the adjusted mutual information."""
    from sklearn.metrics import adjusted_mutual_info_score  # Slow to import.

    return float(adjusted_mutual_info_score(truth, labels))


def _pairs_within(labels: Ints) -> int:
    sizes = np.bincount(labels)
    return int((sizes * (sizes - 1)).sum()) // 2
