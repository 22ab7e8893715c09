"""Users' own strategies and clustering algorithms, and the view of a round that they are given."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.engine.core.pairs import items_of, pairs_of
from samewise.engine.paper.similarity import Similarity
from samewise.engine.paper.view import Strategy, View


class ClusteringView:
    """What a clustering algorithm sees. Items are their positions, from 0, and pairs are rows of two."""

    def __init__(self, similarity: Similarity, labels: Ints, rng: np.random.Generator) -> None:
        self.labels = labels.copy()
        """Each item's cluster in the latest clustering."""
        self.rng = rng
        """The only source of randomness that keeps a run repeatable."""
        self._similarity = similarity

    def similarity(self, pairs: ArrayLike) -> Floats:
        """Return each pair's running mean σ, from -1 to 1."""
        return self._similarity.of(self._numbers(pairs))

    def answered_pairs(self) -> Ints:
        """List the pairs whose σ may differ from that of the starting partition."""
        return _rows(self._similarity.answered[0])

    def _numbers(self, pairs: ArrayLike) -> Ints:
        rows = np.asarray(pairs)
        if not rows.size:
            return np.empty(0, np.int64)
        if rows.dtype.kind not in "iu" or rows.shape[1:] != (2,):
            raise ValueError(f"pairs must be rows of two integers, not {rows.dtype} of shape {rows.shape}")
        if rows.min() < 0 or rows.max() >= len(self.labels) or (rows[:, 0] == rows[:, 1]).any():
            raise ValueError(f"a pair must be two different positions from 0 to {len(self.labels) - 1}")
        return pairs_of(*rows.astype(np.int64).T)


class StrategyView(ClusteringView):
    """What a strategy sees: the same, and which pairs can be asked about."""

    def __init__(self, view: View) -> None:
        super().__init__(view.similarity, view.labels, view.rng)
        self._view = view

    def answer_counts(self, pairs: ArrayLike) -> Ints:
        """Count each pair's answers."""
        return self._view.evidence.counts_of(self._numbers(pairs))

    def costs(self, pairs: ArrayLike) -> Floats:
        """Return what to divide each pair's score by: 1, unless pairs differ in cost."""
        return self._view.openings.cost_of(self._numbers(pairs))

    def is_open(self, pairs: ArrayLike) -> Bools:
        """Tell which pairs are neither out, nor at τ, nor already decided."""
        return self._view.openings.allows(self._numbers(pairs))

    def random_pairs(self, count: int) -> Ints:
        """Draw `count` distinct open pairs, or all there are."""
        return _rows(self._view.openings.sample(count, self.rng))


def plugged_strategy(plugin: Callable[[StrategyView, int], Any]) -> Strategy:
    """Adapt a user's strategy, which returns rows of two positions, best first."""

    def strategy(view: View, count: int) -> Ints:
        shown = StrategyView(view)
        return shown._numbers(list(plugin(shown, count)))

    return strategy


def plugged_labels(plugin: Callable[[ClusteringView], Any], view: ClusteringView) -> Ints:
    """Run a user's clustering algorithm, which returns an integer label for each item."""
    labels = np.asarray(plugin(view))
    if labels.dtype.kind not in "iu" or labels.shape != view.labels.shape:
        raise ValueError(
            f"a clusterer must return {len(view.labels)} integers, not {labels.dtype} of shape {labels.shape}"
        )
    return labels.astype(np.int64)


def _rows(pairs: Ints) -> Ints:
    return np.column_stack(items_of(pairs))
