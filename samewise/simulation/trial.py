"""One simulated project from start to end."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.core.pairs import pair_count
from samewise.run.active_clustering import ActiveClustering
from samewise.run.reports import violations
from samewise.run.settings import Settings
from samewise.run.values import Query
from samewise.simulation.dataset import Dataset
from samewise.simulation.oracles import Crowd, SimulatedOracle
from samewise.simulation.qecc import qecc
from samewise.simulation.scores import ami, ari

QECC = "qecc"
# What the authors' published runs used, where that differs from the paper's text.
PUBLISHED_SETTINGS = {"tau": 3, "restarts": 5, "exploration": "frequency"}
# AMI and violations cost more than a round, so they are measured each time the answers have grown by this.
_DETAIL_GROWTH = 1.15
_QECC_BUDGETS = 40


def paper_batch(item_count: int) -> int:
    """Return the paper's batch size: a thousandth of the pairs."""
    return max(math.ceil(pair_count(item_count) / 1000), 1)


class Point(NamedTuple):
    """The state after a round. What was not measured is NaN."""

    answers: int
    cost: float
    ari: float
    ami: float = math.nan
    violations: float = math.nan
    seconds: float = math.nan
    """The time of `ask`, the `tell`s and the clustering."""


class Outcome(NamedTuple):
    """A learning curve, and how many items of each true class each final cluster holds."""

    points: list[Point]
    stop_reason: str
    make_up: list[dict[str, int]]


@dataclass(frozen=True)
class Trial:
    """Without `most_answers`, a strategy that cannot tell when to stop is stopped at the true ARI `goal`."""

    dataset: Dataset
    strategy: str
    oracles: Mapping[str, SimulatedOracle]
    settings: Mapping[str, object] = field(default_factory=dict)
    seed: int = 0
    goal: float = 0.99
    most_answers: int | None = None
    detailed: bool = True
    """Whether to measure AMI and violations."""

    def project_settings(self) -> Settings:
        """Return what the project is told. It learns the oracles' prices, and nothing of their faults."""
        prices = {name: {"cost": oracle.cost, "cap": oracle.cap} for name, oracle in self.oracles.items()}
        strategy = {} if self.strategy == QECC else {"strategy": self.strategy}
        return Settings.parse({**self.settings, **strategy, "oracles": prices, "seed": self.seed})

    def run(self) -> Outcome:
        """Play the project."""
        rng = np.random.default_rng([self.seed, 1])  # Not the stream that the project draws from.
        data = self.dataset.shuffled(rng)
        crowd = Crowd(self.oracles, data.truth, rng)
        points, reason, labels = (
            self._qecc(data, crowd, rng) if self.strategy == QECC else self._ask(data, crowd)
        )
        return Outcome(points, reason, _make_up(data, labels))

    def _ask(self, data: Dataset, crowd: Crowd) -> tuple[list[Point], str, Ints]:
        run = ActiveClustering(data.items, vectors=data.vectors, **dict(self.project_settings()))
        position = {str(item["id"]): index for index, item in enumerate(data.items)}
        batch, limit = (
            run.settings.batch_for(len(position)),
            self.most_answers or 5 * pair_count(len(position)),
        )
        judges_itself = run.status().estimated_accuracy is not None and run.settings.target is not None
        goal = math.inf if judges_itself or self.most_answers else self.goal
        points: list[Point] = []
        answers, seconds, detail_at = 0, math.nan, 0.0
        while True:
            labels = run.labels()
            point = Point(answers, float(run.spent), ari(data.truth, labels), seconds=seconds)
            reason = run.stop_reason or (
                "goal" if point.ari >= goal else "limit" if answers >= limit else None
            )
            if self.detailed and (reason or answers >= detail_at):
                point = point._replace(ami=ami(data.truth, labels), violations=violations(run._state))
                detail_at = _DETAIL_GROWTH * answers
            points.append(point)
            if reason:
                return points, reason, labels
            count, seconds = _play_round(run, min(batch, limit - answers), crowd, position)
            answers += count

    def _qecc(self, data: Dataset, crowd: Crowd, rng: np.random.Generator) -> tuple[list[Point], str, Ints]:
        """As in the paper, each budget gets a run of its own, from scratch."""
        name, item_count = self.project_settings().default_oracle, len(data.items)
        points, labels = [], np.arange(item_count)
        for budget in np.linspace(
            0, self.most_answers or pair_count(item_count), _QECC_BUDGETS + 1, dtype=int
        ).tolist():
            began = perf_counter()
            labels = qecc(item_count, budget, partial(crowd.answer, name), rng)
            point = Point(
                budget,
                budget * self.oracles[name].cost,
                ari(data.truth, labels),
                seconds=perf_counter() - began,
            )
            points.append(point._replace(ami=ami(data.truth, labels)) if self.detailed else point)
        return points, "limit", labels


def _play_round(
    run: ActiveClustering, count: int, crowd: Crowd, position: Mapping[str, int]
) -> tuple[int, float]:
    """Return the answers given, and the seconds that the project took over them."""
    began = perf_counter()
    queries = run.ask(count)
    seconds = perf_counter() - began
    by_oracle: dict[str, list[Query]] = {}
    for query in queries:
        by_oracle.setdefault(query.oracle, []).append(query)
    answers = []
    for name, asked in by_oracle.items():
        left, right = np.array([(position[query.left], position[query.right]) for query in asked]).T
        answers += list(zip(asked, crowd.answer(name, left, right).tolist(), strict=True))
    began = perf_counter()
    for query, value in answers:
        run.tell(query.left, query.right, value)
    run.labels()
    return len(queries), seconds + perf_counter() - began


def _make_up(data: Dataset, labels: Ints) -> list[dict[str, int]]:
    cells, counts = np.unique(np.column_stack([labels, data.truth]), axis=0, return_counts=True)
    clusters: dict[int, dict[str, int]] = {}
    for index in np.argsort(-counts, kind="stable"):
        clusters.setdefault(cells[index, 0], {})[data.classes[cells[index, 1]]] = int(counts[index])
    return sorted(clusters.values(), key=lambda classes: -sum(classes.values()))
