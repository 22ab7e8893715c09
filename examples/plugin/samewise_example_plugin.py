"""A strategy and a clustering algorithm of your own.

Run this file to see them passed as objects. pyproject.toml beside it offers them by name to the service.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from samewise import ActiveClustering, ClusteringView, StrategyView


def doubtful(view: StrategyView, count: int) -> ArrayLike:
    """From a random pool, ask about the pairs whose similarity agrees least with the clusters."""
    pairs = view.random_pairs(10 * count)
    together = view.labels[pairs[:, 0]] == view.labels[pairs[:, 1]]
    agreement = np.where(together, 1, -1) * view.similarity(pairs)
    return pairs[np.argsort(agreement, kind="stable")[:count]]


def components(view: ClusteringView) -> ArrayLike:
    """Join whatever is linked by a clear "same". Quick, but one wrong answer fuses two clusters."""
    pairs = view.answered_pairs()
    left, right = pairs[view.similarity(pairs) > 0.25].T
    links = coo_array((np.ones(len(left)), (left, right)), shape=(len(view.labels),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


if __name__ == "__main__":
    words = ["ant", "ape", "asp", "bat", "bee", "boa", "cat", "cod", "cow"]
    run = ActiveClustering(words, strategy=doubtful, clusterer=components, budget=36, seed=0)
    while not run.done:
        for query in run.ask(4):
            run.tell(query.left, query.right, 1 if query.left[0] == query.right[0] else -1)
    print(run.clusters())
