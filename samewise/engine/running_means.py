"""The paper's method: running means from σ₀, the local search, and one of its strategies."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from samewise.engine.arrays import Floats, Ints, renumbered
from samewise.engine.evidence import Evidence
from samewise.engine.local_search import MIN_GAIN, Solution, local_search
from samewise.engine.method import Estimate, Options, Selection
from samewise.engine.openings import Openings
from samewise.engine.plugins import ClusteringView, plugged_labels
from samewise.engine.similarity import Similarity
from samewise.engine.support import support
from samewise.engine.view import Memory, Strategy, View

# With fewer answered pairs, a search takes less time than starting a thread saves.
_PAIRS_WORTH_THREADS = 20_000


class RunningMeans:
    """A `Method` that makes no model of the noise, and so has no estimate of its own accuracy."""

    def __init__(
        self,
        evidence: Evidence,
        similarity: Similarity,
        strategy: Strategy,
        clusterer: Callable[[ClusteringView], Any] | None,
    ) -> None:
        self.similarity = similarity
        self._evidence, self._strategy, self._clusterer = evidence, strategy, clusterer
        self._labels = similarity.start.group.astype(np.int64)
        self._options = Options()
        self._restarted_at = 0
        self._memory = Memory()

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Cluster the running means."""
        self.similarity.update()
        self._options = options
        labels = self._labels if previous is None else previous
        if self._clusterer is None:
            self._labels = self._best_search(self._starts(labels, rng), rng)
        else:
            self._labels = renumbered(
                plugged_labels(self._clusterer, ClusteringView(self.similarity, labels, rng))
            )
        return self._labels

    def confidence(self, labels: Ints) -> Floats:
        """Compare the answers for each item's cluster with those for the others."""
        return support(self._evidence.pairs, labels)

    def estimate(self) -> Estimate:
        """Claim nothing."""
        return Estimate()

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Let the strategy choose the pairs."""
        view = View(self._evidence, self.similarity, self._labels, openings, self._options, rng, self._memory)
        pairs = self._strategy(view, count)
        return Selection(pairs, openings.next_oracles(pairs))

    def _starts(self, labels: Ints, rng: np.random.Generator) -> list[Ints]:
        """List the last clustering, and random ones with as many clusters if enough answers are new."""
        version = self._evidence.version
        if version - self._restarted_at <= self._options.restart_share * version:
            return [labels]
        self._restarted_at = version
        return [labels, *rng.integers(labels.max() + 1, size=(self._options.restarts, len(labels)))]

    def _best_search(self, starts: list[Ints], rng: np.random.Generator) -> Ints:
        def search(labels: Ints, own_rng: np.random.Generator) -> Solution:
            return local_search(self.similarity.graph, labels, own_rng, self.similarity.start)

        # Each search has its own generator, so the result is the same on any number of threads.
        rngs = rng.spawn(len(starts))
        if len(starts) == 1 or len(self._evidence.pairs.pair) < _PAIRS_WORTH_THREADS:
            solutions = list(map(search, starts, rngs))
        else:
            with ThreadPoolExecutor(os.cpu_count()) as threads:
                solutions = list(threads.map(search, starts, rngs))
        # On a tie the first wins: the clustering that users already know.
        best = max(solution.objective for solution in solutions)
        return next(
            labels for labels, objective in solutions if objective >= best - MIN_GAIN * (1 + abs(best))
        )
