"""The paper's baseline QECC-heur (García-Soriano, Kutzkov, Bonchi and Tsourakakis, 2020)."""

from collections.abc import Callable

import numpy as np

from samewise.engine.core.arrays import Floats, Ints


def qecc(item_count: int, budget: int, ask: Callable[[Ints, Ints], Floats], rng: np.random.Generator) -> Ints:
    """Cluster around pivots with at most `budget` answers, each of which is believed. The rest stay alone.

    A pivot is an end of a random pair that is called the same, which favours large clusters.
    """
    labels, remaining = np.arange(item_count), np.arange(item_count)
    while 1 < len(remaining) <= budget + 1:
        pivot, mate = rng.choice(remaining, 2, replace=False)
        budget -= 1
        if ask(np.array([pivot]), np.array([mate]))[0] > 0:
            others = remaining[(remaining != pivot) & (remaining != mate)]
            budget -= len(others)
            same = ask(np.full(len(others), pivot), others) > 0
            labels[mate] = labels[others[same]] = pivot
            remaining = others[~same]
    return labels
