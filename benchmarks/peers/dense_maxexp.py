"""The baseline of round_speed.py: the paper's Algorithms 1 to 3 as written, in numba, on full matrices."""

import math

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import kernel

EPSILON, TAU, BETA, RESTARTS = 0.3, 5, 1.0, 3


class DenseMaxexp:
    def __init__(self, item_count: int, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        self.labels: Ints = self._rng.integers(10, size=item_count)
        self._sigma = np.where(self.labels[:, None] == self.labels, 0.1, -0.1)
        np.fill_diagonal(self._sigma, 0)
        self._answers = np.zeros((item_count, item_count), np.int64)
        self._left, self._right = np.triu_indices(item_count, 1)

    def ask(self, count: int) -> tuple[Ints, Ints]:
        self.labels = cluster(self._sigma, self.labels.max() + 1, self._rng)
        violated = violated_pairs(self._sigma, self.labels)
        sample = self._rng.choice(violated, min(len(self.labels), len(violated)), replace=False)
        scores = informativeness(self._sigma, self._answers, sample, self._rng).ravel()
        scored = self._rng.permutation(np.flatnonzero(scores))
        best = scored[np.argsort(-scores[scored], kind="stable")][: self._rng.binomial(count, 1 - EPSILON)]
        left, right = np.divmod(best, len(self.labels))
        drawn = self._rng.integers(len(self._left), size=count - len(best))
        return np.append(left, self._left[drawn]), np.append(right, self._right[drawn])

    def tell(self, left: Ints, right: Ints, values: Floats) -> None:
        self._answers[left, right] += 1
        self._sigma[left, right] += (values - self._sigma[left, right]) / (1 + self._answers[left, right])
        self._sigma[right, left] = self._sigma[left, right]


@kernel
def cluster(sigma: Floats, cluster_count: int, rng: np.random.Generator) -> Ints:
    best, best_objective = np.zeros(len(sigma), np.int64), -np.inf
    for _ in range(RESTARTS):
        labels = rng.integers(0, cluster_count, len(sigma))
        objective = local_search(sigma, labels, rng)
        if objective > best_objective:
            best, best_objective = labels, objective
    return np.searchsorted(np.unique(best), best)


@kernel
def local_search(sigma: Floats, labels: Ints, rng: np.random.Generator) -> float:
    moved, objective, cluster_count = True, 0.0, labels.max() + 1
    while moved:
        moved, objective = False, 0.0
        for item in rng.permutation(len(sigma)):
            scores = np.zeros(cluster_count + 1)  # The last cluster is empty.
            for other in range(len(sigma)):
                scores[labels[other]] += sigma[item, other]
            best = int(scores.argmax())
            if scores[best] > scores[labels[item]] + 1e-9:
                labels[item], moved, cluster_count = best, True, max(cluster_count, best + 1)
            objective += scores[labels[item]] / 2
    return objective


@kernel
def violated_pairs(sigma: Floats, labels: Ints) -> Ints:
    found, count = np.empty((len(sigma) ** 2 // 2, 2), np.int64), 0
    for u in range(len(sigma)):
        for v in range(u + 1, len(sigma)):
            if (labels[u] == labels[v]) != (sigma[u, v] >= 0):
                found[count, 0], found[count, 1] = u, v
                count += 1
    return found[:count]


@kernel
def informativeness(sigma: Floats, answers: Ints, sample: Ints, rng: np.random.Generator) -> Floats:
    scores = np.zeros(sigma.shape)
    for u, v in sample:
        for w in range(len(sigma)):
            a, b, c = sigma[u, v], sigma[u, w], sigma[v, w]
            if w not in (u, v) and (a < 0) + (b < 0) + (c < 0) == 1:
                sizes = (
                    abs(a) + 1e-9 * rng.random(),
                    abs(b) + 1e-9 * rng.random(),
                    abs(c) + 1e-9 * rng.random(),
                )
                x, y = (u, v) if sizes[0] == min(sizes) else (u, w) if sizes[1] == min(sizes) else (v, w)
                x, y = min(x, y), max(x, y)
                if answers[x, y] < TAU:
                    scores[x, y] = max(scores[x, y], expected_cost(a, b, c))
    return scores


@kernel
def expected_cost(a: float, b: float, c: float) -> float:
    every, total, weighted = abs(a) + abs(b) + abs(c), 0.0, 0.0
    for cost in (abs(a), abs(b), abs(c), every, every + min(a, b, c)):
        weight = math.exp(-BETA * cost)
        total, weighted = total + weight, weighted + weight * cost
    return weighted / total
