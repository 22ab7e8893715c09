"""Members of a grid's cluster to show beside its item, so that the annotator sees what they share."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from samewise import Query
from worker.replica import Replica

MOST_ALIKE = 3
LEAST_CONFIDENCE = 0.98


def alike_of(replica: Replica, queries: Sequence[Query]) -> dict[str, list[str]]:
    """Map left items to the surest others of their cluster. An item that is itself in doubt has none."""
    # Only the confidence of `bayes` is a chance.
    if replica.settings.grid == 1 or replica.settings.strategy != "bayes":
        return {}
    candidates = defaultdict(set)
    for query in queries:
        candidates[query.left].add(query.right)
    labels, confidence = replica.run.labels(), replica.run.confidence_array()
    sure = np.flatnonzero(confidence >= LEAST_CONFIDENCE)
    sure = sure[np.lexsort((-confidence[sure], labels[sure]))]
    clusters, alike = labels[sure], {}
    for left, shown in candidates.items():
        if confidence[at := replica.positions[left]] >= LEAST_CONFIDENCE:
            members = sure[slice(*np.searchsorted(clusters, [labels[at], labels[at] + 1]))]
            ids = (replica.ids[member] for member in members[: MOST_ALIKE + len(shown) + 1] if member != at)
            alike[left] = [each for each in ids if each not in shown][:MOST_ALIKE]
    return alike
