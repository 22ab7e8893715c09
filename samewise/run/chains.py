"""The chain that joins two items of one cluster. Pure Python, for the service too."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Literal, NamedTuple

# Likeness is the weaker reason, so a chain uses it only where answers and corrections leave a gap.
_COST_OF_LIKENESS = 1000


class Step(NamedTuple):
    """Why two items, by position, belong together."""

    left: int
    right: int
    by: Literal["answer", "correction", "fields"]
    probability: float | None = None


def chain_of(
    start: int,
    goal: int,
    called_same: Iterable[tuple[int, int]],
    corrected: Iterable[tuple[int, int]],
    alike: Iterable[tuple[int, int, float]],
) -> list[Step]:
    """Find the firmest way from one item to another. It is empty if there is none, or one answer does it."""
    steps = [
        *(Step(left, right, "answer") for left, right in called_same),
        *(Step(left, right, "correction") for left, right in corrected),
        *(Step(left, right, "fields", probability) for left, right, probability in alike),
    ]
    leaving = defaultdict(list)
    for step in steps:
        leaving[step.left].append(step)
        leaving[step.right].append(step._replace(left=step.right, right=step.left))
    arrival: dict[int, Step] = {}
    ties = count()
    frontier = [(0.0, next(ties), Step(start, start, "answer"))]
    while frontier and goal not in arrival:
        cost, _, step = heapq.heappop(frontier)
        if arrival.setdefault(step.right, step) is step:
            for onward in leaving[step.right]:
                heapq.heappush(frontier, (cost + _cost(onward), next(ties), onward))
    chain: list[Step] = []
    while goal != start and goal in arrival:
        chain.insert(0, arrival[goal])
        goal = arrival[goal].left
    return [] if [step.by for step in chain] == ["answer"] else chain


def _cost(step: Step) -> float:
    return 1 if step.probability is None else _COST_OF_LIKENESS * (0.1 - math.log(step.probability))
