"""The paper's method: running means from σ₀, the local search, and one of its strategies."""

import numpy as np

from samewise.engine.arrays import Bools, Floats, Ints
from samewise.engine.evidence import Evidence
from samewise.engine.local_search import MIN_GAIN, Solution, local_search
from samewise.engine.method import Estimate, Options, Selection
from samewise.engine.openings import Openings
from samewise.engine.similarity import Similarity
from samewise.engine.start import Start
from samewise.engine.support import support
from samewise.engine.view import Strategy, View


class RunningMeans:
    """A `Method` that makes no model of the noise, and so has no estimate of its own accuracy."""

    def __init__(self, evidence: Evidence, start: Start, strategy: Strategy) -> None:
        self._evidence = evidence
        self._similarity = Similarity(evidence, start)
        self._strategy = strategy
        self._labels = start.group.astype(np.int64)
        self._options = Options()
        self._restarted_at = 0

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Search from the last clustering, and from random ones whenever enough answers are new."""
        self._similarity.update()
        self._options = options
        best = self._search(self._labels if previous is None else previous, rng)
        version = self._evidence.version
        if version - self._restarted_at > options.restart_share * version:
            self._restarted_at = version
            cluster_count = best.labels.max() + 1
            for _ in range(options.restarts):
                other = self._search(rng.integers(cluster_count, size=len(best.labels)), rng)
                # On a tie the clustering that users already know stays.
                if other.objective > best.objective + MIN_GAIN * (1 + abs(best.objective)):
                    best = other
        self._labels = best.labels
        return best.labels

    def confidence(self, labels: Ints) -> Floats:
        """Compare the answers for each item's cluster with those for the others."""
        return support(self._evidence.pairs, labels)

    def estimate(self) -> Estimate:
        """Claim nothing."""
        return Estimate()

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Let the strategy choose the pairs."""
        view = View(self._evidence, self._similarity, self._labels, openings, self._options, rng)
        pairs = self._strategy(view, count)
        return Selection(pairs, openings.next_oracles(pairs))

    def worth_asking(self, pairs: Ints) -> Bools:
        """Keep every pair: each answer improves a mean."""
        return np.ones(len(pairs), np.bool_)

    def _search(self, labels: Ints, rng: np.random.Generator) -> Solution:
        return local_search(self._similarity.graph, labels, rng, self._similarity.start)
