"""The paper's method: running means from σ₀, the local search, and one of its strategies."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import Any

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, renumbered, same_partition
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.local_search import MIN_GAIN, LocalSearch
from samewise.engine.core.method import Estimate, Options, Selection
from samewise.engine.core.openings import Openings
from samewise.engine.paper.plugins import ClusteringView, plugged_labels
from samewise.engine.paper.similarity import Similarity
from samewise.engine.paper.support import support
from samewise.engine.paper.view import Memory, Strategy, View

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
        self._search = LocalSearch(similarity.start, self._labels)
        self._options = Options()
        self._restarted_at = 0
        self._memory = Memory()

    def fit(self, previous: Ints | None, options: Options, rng: np.random.Generator) -> Ints:
        """Cluster the running means."""
        self._search.disturb(self.similarity.update())
        self._options = options
        labels = self._labels if previous is None else previous
        if self._clusterer is None:
            self._labels = self._searched(labels, rng)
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

    def memory(self) -> int:
        """Remember nothing: the means follow from the answers."""
        return 0

    def recall(self, memory: int, labels: Ints | None) -> None:
        """Ignore what another method remembered."""

    def select(self, count: int, openings: Openings, rng: np.random.Generator) -> Selection:
        """Let the strategy choose the pairs."""
        view = View(self._evidence, self.similarity, self._labels, openings, self._options, rng, self._memory)
        pairs = self._strategy(view, count)
        return Selection(pairs, openings.next_oracles(pairs))

    def _searched(self, labels: Ints, rng: np.random.Generator) -> Ints:
        """Search on from `labels`, and from random clusterings too if enough answers are new."""
        start, version = self.similarity.start, self._evidence.version
        if not same_partition(labels, self._labels):
            self._search = LocalSearch(start, labels)
        if version - self._restarted_at <= self._options.restart_share * version:
            self._search.settle(self.similarity.graph, int(rng.integers(2**63)))
        else:
            self._restarted_at = version
            drawn = rng.integers(labels.max() + 1, size=(self._options.restarts, len(labels)))
            self._search = self._best_of([self._search, *(LocalSearch(start, row) for row in drawn)], rng)
        return self._search.labels

    def _best_of(self, searches: list[LocalSearch], rng: np.random.Generator) -> LocalSearch:
        # Each search has its own seed, so the result is the same on any number of threads.
        jobs = searches, repeat(self.similarity.graph), rng.integers(2**63, size=len(searches)).tolist()
        if len(self._evidence.pairs.pair) < _PAIRS_WORTH_THREADS:
            objectives = np.array(list(map(LocalSearch.optimise, *jobs)))
        else:
            with ThreadPoolExecutor(os.cpu_count()) as threads:
                objectives = np.array(list(threads.map(LocalSearch.optimise, *jobs)))
        # On a tie the first wins: the clustering that users already know.
        best = objectives.max()
        return searches[int(np.argmax(objectives >= best - MIN_GAIN * (1 + abs(best))))]
