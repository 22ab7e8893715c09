"""The paper's similarity σ: for each pair, the running mean of σ₀ and its answers."""

import numpy as np

from samewise.engine.arrays import Floats, Ints, with_room
from samewise.engine.evidence import Evidence
from samewise.engine.graph import Graph, GrowingGraph
from samewise.engine.jit import kernel
from samewise.engine.pairs import items_of
from samewise.engine.start import SplitPairs, Start


class Similarity:
    """σ for all pairs: `start`, plus in `graph` the amount by which answers have moved a pair from it."""

    def __init__(self, evidence: Evidence, start: Start) -> None:
        self.start = start
        self._evidence = evidence
        self._graph = GrowingGraph(len(start.group))
        self._means = np.zeros(0)
        self._version = 0

    @property
    def graph(self) -> Graph:
        """σ - σ₀, on the answered pairs."""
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

    def update(self) -> None:
        """Take in what changed in the evidence."""
        pairs, rows = self._evidence.pairs, self._evidence.changed_since(self._version)
        self._version = self._evidence.version
        new = slice(self._graph.edge_count, None)
        self._graph.append(pairs.left[new], pairs.right[new], pairs.total[new])
        starts = self.start.similarity(pairs.left[rows], pairs.right[rows])
        self._means = with_room(self._means, len(pairs.pair))
        self._means[rows] = (starts + pairs.total[rows]) / (1 + pairs.answers[rows])
        self._graph.reweigh(rows, self._means[rows] - starts)


class Violations:
    """The pairs whose σ goes against a clustering: counted and sampled, but never all listed."""

    def __init__(self, similarity: Similarity, evidence: Evidence, labels: Ints) -> None:
        self._evidence = evidence
        group = similarity.start.group.astype(np.int64)
        self._joined, self._split = SplitPairs(labels, group), SplitPairs(group, labels)
        pairs, means = similarity.answered
        rows = np.empty(len(pairs), np.int64)
        found, replaced = _scan(evidence.pairs.left, evidence.pairs.right, means, labels, group, rows)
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
def _scan(left: Ints, right: Ints, means: Floats, labels: Ints, group: Ints, rows: Ints) -> tuple[int, int]:
    """List the violated rows in `rows`. Return their count, and that of the rows whose σ₀ is violated."""
    found = replaced = 0
    for row in range(len(means)):
        together = labels[left[row]] == labels[right[row]]
        rows[found] = row
        found += (together != (means[row] >= 0)) & (means[row] != 0)
        replaced += together != (group[left[row]] == group[right[row]])
    return found, replaced
