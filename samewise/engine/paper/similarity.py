"""The paper's similarity σ: for each pair, the running mean of σ₀ and its answers."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Floats, Ints, with_room
from samewise.engine.core.evidence import Evidence
from samewise.engine.core.graph import Graph, GrowingGraph
from samewise.engine.core.jit import kernel
from samewise.engine.core.pairs import items_of
from samewise.engine.core.start import SplitPairs, Start


class Similarity:
    """σ for all pairs: `start`, plus in `graph` how far answers or scores have moved a pair from it."""

    def __init__(self, evidence: Evidence, start: Start, scores: Mapping[int, float] | None = None) -> None:
        """`scores`, from -1 to 1 by pair, replace the start's own ±1 for those pairs."""
        self.start = start
        self._evidence = evidence
        rows = evidence.add_rows(np.fromiter(scores or (), np.int64))
        # One entry more than the scored rows need, which stands for all later rows.
        self._scores = np.full(rows.max(initial=-1) + 2, np.nan)
        self._scores[rows] = list(scores.values()) if scores else []
        self._graph = GrowingGraph(len(start.group))
        self._means = np.zeros(0)
        self._version = 0

    @property
    def graph(self) -> Graph:
        """σ less what `start` gives, on the answered and the scored pairs."""
        return self._graph.graph

    @property
    def answered(self) -> tuple[Ints, Floats]:
        """The pairs in the graph, and their σ."""
        return self._evidence.pairs.pair, self._means[: self._graph.edge_count]

    def of(self, pairs: Ints) -> Floats:
        """Return σ for any pairs."""
        values, rows = self.start.similarity(*items_of(pairs)), self._evidence.rows_of(pairs)
        values[rows >= 0] = self._means[rows[rows >= 0]]
        return values

    def update(self) -> Floats:
        """Take in what changed in the evidence. Return, for each item, the summed size of its changes."""
        pairs, new = self._evidence.pairs, slice(self._graph.edge_count, None)
        rows = np.append(self._evidence.changed_since(self._version), np.arange(new.start, len(pairs.pair)))
        self._version = self._evidence.version
        self._graph.append(pairs.left[new], pairs.right[new])
        base, scores = (
            self.start.similarity(pairs.left[rows], pairs.right[rows]),
            self._scores.take(rows, mode="clip"),
        )
        first_terms = np.where(np.isnan(scores), base, self.start.weight * scores)
        self._means = with_room(self._means, len(pairs.pair))
        self._means[rows] = (first_terms + pairs.total[rows]) / (1 + pairs.answers[rows])
        return self._graph.reweigh(rows, self._means[rows] - base)


class Violations:
    """The pairs whose σ goes against a clustering: counted and sampled, but never all listed."""

    def __init__(self, similarity: Similarity, evidence: Evidence, labels: Ints) -> None:
        self._evidence = evidence
        group = similarity.start.group.astype(np.int64)
        self._joined, self._split = SplitPairs(labels, group), SplitPairs(group, labels)
        pairs, means = similarity.answered
        rows = np.empty(len(pairs), np.int64)
        left, right = (items.view(np.uint64) for items in (evidence.pairs.left, evidence.pairs.right))
        found, replaced = _scan(left, right, means, labels << 32 | group, rows)
        self._answered = pairs[rows[:found]]
        self.count = found + self._joined.count + self._split.count - replaced

    def sample(self, count: int, rng: np.random.Generator) -> Ints:
        """Draw `count` violated pairs without replacement, or all if there are fewer."""
        count = min(count, self.count)
        # Draw from the answered violations and those of σ₀, then drop the latter where answers replaced σ₀.
        bounds = np.cumsum([len(self._answered), self._joined.count, self._split.count])
        draws = int(1.1 * count * bounds[-1] / max(self.count, 1)) + 20
        while True:
            numbers = rng.choice(bounds[-1], min(draws, bounds[-1]), replace=False)
            kind = np.searchsorted(bounds, numbers, side="right")
            pairs = np.empty(len(numbers), np.int64)
            pairs[kind == 0] = self._answered[numbers[kind == 0]]
            pairs[kind == 1] = self._joined.pairs(numbers[kind == 1] - bounds[0])
            pairs[kind == 2] = self._split.pairs(numbers[kind == 2] - bounds[1])
            pairs = pairs[(kind == 0) | (self._evidence.rows_of(pairs) < 0)]
            if len(pairs) >= count:
                return np.asarray(pairs[:count])
            draws *= 2


@kernel
def _scan(
    left: NDArray[np.uint64], right: NDArray[np.uint64], means: Floats, cells: Ints, rows: Ints
) -> tuple[int, int]:
    """List the violated rows in `rows`. Return their count, and that of the rows whose σ₀ is violated.

    An item's cell has its cluster in the high 32 bits and its group in the low ones.
    """
    found = replaced = 0
    for row in range(len(means)):
        differences = cells[left[row]] ^ cells[right[row]]
        together = differences >> 32 == 0
        rows[np.uint64(found)] = row
        found += (-means[row] if together else means[row]) > 0
        replaced += together != (differences & 0xFFFFFFFF == 0)
    return found, replaced
