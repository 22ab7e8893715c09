"""A project whose truth is known, played round by round against a source of answers."""

import csv
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from samewise import ActiveClustering, Answer
from samewise.engine.core.arrays import Bools, Floats, Ints
from samewise.simulation.noise import NoiseKind, noisy_answers
from samewise.simulation.scores import ari

Source = Callable[[Ints, Ints, np.random.Generator], Floats]
"""Answers pairs of positions in the truth."""


class Play:
    """The run sees ids alone, in a shuffled order."""

    def __init__(self, truth: Ints, source: Source, seed: int, **settings: object) -> None:
        self.rng, self._source = np.random.default_rng([seed, 1]), source
        order = self.rng.permutation(len(truth))
        self.run = ActiveClustering(map(str, order), seed=seed, **settings)
        self.truth, self.answers = truth[order], 0
        self.batch = self.run.settings.batch_for(len(truth))

    def round(self, count: int | None = None) -> int:
        """Ask and answer. Return how many answers were given."""
        queries = self.run.ask(count or self.batch)
        left, right = np.array([(int(q.left), int(q.right)) for q in queries], int).reshape(-1, 2).T
        values = self._source(left, right, self.rng).tolist()
        self.run.tell_many(Answer(q.left, q.right, value) for q, value in zip(queries, values, strict=True))
        self.answers += len(queries)
        return len(queries)

    def ari(self) -> float:
        return ari(self.truth, self.run.labels())

    def placed_right(self) -> Bools:
        """Tell for each item whether its cluster and its true cluster are each other's best match.

        An item that is with none of its own kind is right only if it is alone, and truly so.
        """
        labels = np.unique(self.run.labels(), return_inverse=True)[1]
        table = np.zeros((labels.max() + 1, self.truth.max() + 1))
        np.add.at(table, (labels, self.truth), 1)
        shared = table[labels, self.truth]
        best = (shared == table.max(axis=1)[labels]) & (shared == table.max(axis=0)[self.truth])
        rightly_alone = table.sum(axis=1)[labels] + table.sum(axis=0)[self.truth] == 2
        return best & ((shared > 1) | rightly_alone)


def simulated(truth: Ints, noise: float, kind: NoiseKind = "flip") -> Source:
    return lambda left, right, rng: noisy_answers(truth[left] == truth[right], noise, kind, rng)


def recorded(folder: Path) -> tuple[Ints, Source]:
    """Read a crowd's answers on every pair. A question draws one of its pair's, with replacement."""
    with (folder / "truth.csv").open() as file:
        clusters = {row["id"]: row["cluster"] for row in csv.DictReader(file)}
    position = {item: index for index, item in enumerate(clusters)}
    answers: dict[frozenset[int], list[float]] = defaultdict(list)
    with (folder / "answers.csv").open() as file:
        for row in csv.DictReader(file):
            answers[frozenset((position[row["left"]], position[row["right"]]))].append(float(row["answer"]))

    def replay(left: Ints, right: Ints, rng: np.random.Generator) -> Floats:
        given = [answers[frozenset(pair)] for pair in zip(left.tolist(), right.tolist(), strict=True)]
        return np.array([values[rng.integers(len(values))] for values in given])

    return np.unique(list(clusters.values()), return_inverse=True)[1], replay
