"""Run in the image's build, so that no container spends its first rounds compiling."""

import numpy as np

from samewise import ActiveClustering
from samewise.engine.core.interpreting import compiling
from samewise.engine.registry import BUILT_IN_STRATEGIES
from samewise.run.warm_up import warm_up

COUNT, CLUSTERS = 120, 12


def answer_to_the_end(run: ActiveClustering) -> None:
    while not run.done:
        for query in run.ask(20):
            run.tell(query.left, query.right, -1 if (int(query.left) - int(query.right)) % CLUSTERS else 1)
    run.confidence_array()


rng = np.random.default_rng(0)
clusters = np.arange(COUNT) % CLUSTERS
# Some names repeat, or the column would be taken for ids and left out.
records = [{"id": str(row), "name": f"firm {at} branch {row % 5}"} for row, at in enumerate(clusters)]
vectors = rng.normal(size=(CLUSTERS, 8))[clusters] + rng.normal(0, 0.3, (COUNT, 8))

warm_up(BUILT_IN_STRATEGIES)
with compiling():
    for given in (None, vectors):
        answer_to_the_end(ActiveClustering(records, vectors=given, budget=10 * COUNT, seed=0))
ActiveClustering(records, seed=0).match(records[:1])
