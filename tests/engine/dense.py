"""Slow, obvious versions of the paper's definitions on full matrices, to check the kernels against."""

from collections import namedtuple
from itertools import combinations

import numpy as np

from samewise.engine.core.evidence import NOBODY, Evidence
from samewise.engine.core.local_search import LocalSearch
from samewise.engine.core.method import Options
from samewise.engine.core.openings import Openings
from samewise.engine.core.pairs import items_of, pair_count, pair_of
from samewise.engine.core.start import Start
from samewise.engine.paper.similarity import Similarity
from samewise.engine.paper.view import View

Solution = namedtuple("Solution", ["labels", "objective"])


class Case:
    """Random answers over a random start, held both by the engine and as the matrix `sigma`."""

    def __init__(self, seed, items=12, answers=60, groups=3, sizes=None):
        self.rng = rng = np.random.default_rng(seed)
        self.items = items
        group = rng.integers(min(groups, items), size=items).astype(np.uint32)
        self.evidence = Evidence()
        self.similarity = Similarity(self.evidence, Start(group, 0.1))
        self._totals = np.where(group[:, None] == group, 0.1, -0.1)
        self._counts = np.ones((items, items))
        for count in (answers // 2, answers - answers // 2):
            values = rng.uniform(-1, 1, count) if sizes is None else rng.choice(sizes, count)
            self.tell(rng.integers(pair_count(items), size=count), values)

    def tell(self, pairs, values):
        zeros = np.zeros(len(pairs), np.int64)
        self.evidence.add(pairs, values, zeros + NOBODY, zeros)
        changes = self.similarity.update()
        for left, right, value in zip(*items_of(pairs), values, strict=True):
            self._totals[[left, right], [right, left]] += value
            self._counts[[left, right], [right, left]] += 1
        return changes

    @property
    def sigma(self):
        return self._totals / self._counts * (1 - np.eye(self.items))

    def search(self, labels=None):
        labels = self.rng.integers(self.items, size=self.items) if labels is None else labels
        search = LocalSearch(self.similarity.start, labels)
        found = search.optimise(self.similarity.graph, int(self.rng.integers(2**63)))
        return Solution(search.labels, found)

    def view(self, tau=None, **options):
        openings = Openings(self.evidence, self.items, np.ones(1), tau)
        options = Options(**{"epsilon": 0, "xi": 1} | options)
        return View(self.evidence, self.similarity, self.search().labels, openings, options, self.rng)


def objective(sigma, labels):
    return sigma[labels[:, None] == labels].sum() / 2


def partitions(count):
    """Every clustering of `count` items."""
    found = [[0]]
    for _ in range(count - 1):
        found = [[*labels, label] for labels in found for label in range(max(labels) + 2)]
    return np.array(found)


def violations(sigma, labels):
    """R of equation 1, by pair, where it is above 0."""
    return {
        pair_of(u, v): abs(sigma[u, v])
        for u, v in combinations(range(len(sigma)), 2)
        if sigma[u, v] != 0 and (labels[u] == labels[v]) != (sigma[u, v] >= 0)
    }


def triangle_costs(similarities):
    """R for each of a triangle's five clusterings (rows) and three pairs (columns)."""
    together = np.array([[a == b, a == c, b == c] for a, b, c in partitions(3)])
    return np.abs(similarities) * (together != (np.array(similarities) >= 0))


def clustering_chances(similarities, beta):
    costs = triangle_costs(similarities).sum(axis=1)
    weights = np.exp(-beta * (costs - costs.min()))
    return weights / weights.sum()


def expected_cost(similarities, beta):
    return clustering_chances(similarities, beta) @ triangle_costs(similarities).sum(axis=1)


def bad_triangles(sigma):
    """The pairs and the similarities of each triangle with exactly one negative pair."""
    for triangle in combinations(range(len(sigma)), 3):
        edges = list(combinations(triangle, 2))
        similarities = [sigma[edge] for edge in edges]
        if sum(value < 0 for value in similarities) == 1:
            yield [pair_of(*edge) for edge in edges], similarities
