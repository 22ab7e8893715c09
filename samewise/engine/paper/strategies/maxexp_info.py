"""Ask about the pairs with the largest expected cost over all their triangles (Appendix B.2)."""

import math

import numpy as np

from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.graph import Graph
from samewise.engine.core.jit import kernel
from samewise.engine.core.pairs import items_of
from samewise.engine.core.start import Start
from samewise.engine.paper.strategies._repair import exploring, violated_sample
from samewise.engine.paper.triangles import MAX_BETA
from samewise.engine.paper.view import View

# The largest expected cost so far, the sum of p(t|e) relative to it, and that sum times the pair's cost.
_Sums = tuple[float, float, float]


@exploring
def maxexp_info(view: View, count: int) -> Ints:
    """Rank Algorithm 3's sample of violated pairs by I(e). Ranking all pairs would take N³ steps."""
    pairs = violated_sample(view)
    return view.best(pairs, informativeness(view, pairs), count)


def informativeness(view: View, pairs: Ints) -> Floats:
    """Return I(e) for each pair, exactly."""
    graph, start, scores = view.similarity.graph, view.similarity.start, np.zeros(len(pairs))
    shifts, beta = np.zeros((len(start.group), 2)), min(view.options.beta, MAX_BETA)
    _score_all(graph, start, np.bincount(start.group), *items_of(pairs), beta, shifts, scores)
    return scores


@kernel
def _score_all(
    graph: Graph,
    start: Start,
    group_sizes: Ints,
    lefts: Ints,
    rights: Ints,
    beta: float,
    shifts: Floats,
    out: Floats,
) -> None:
    group, weight = start
    for index in range(len(out)):
        ends = left, right = lefts[index], rights[index]
        for side in range(2):
            for edge in range(graph.begin[ends[side]], graph.end[ends[side]]):
                shifts[graph.neighbour[edge], side] = graph.weight[edge]
        mates = group[left] == group[right]
        base = shifts[right, 0] + (weight if mates else -weight)
        # Third items with no answer differ only by group, so they are counted instead of visited.
        with_left = group_sizes[group[left]] - 1 - mates
        with_right = 0 if mates else group_sizes[group[right]] - 1
        with_neither = len(group) - 2 - with_left - with_right
        sums = (0.0, 0.0, 0.0)
        for item in ends:
            for third in graph.neighbour[graph.begin[item] : graph.end[item]]:
                one, two = shifts[third, 0], shifts[third, 1]
                shifts[third, 0] = shifts[third, 1] = 0
                if (one != 0 or two != 0) and third != left and third != right:
                    by_left, by_right = group[third] == group[left], group[third] == group[right]
                    one, two = one + (2 * by_left - 1) * weight, two + (2 * by_right - 1) * weight
                    sums = _add(sums, base, one, two, beta, 1.0)
                    with_left -= by_left
                    with_right -= by_right and not by_left
                    with_neither -= not (by_left or by_right)
        sums = _add(sums, base, weight, weight if mates else -weight, beta, float(with_left))
        sums = _add(sums, base, -weight, weight, beta, float(with_right))
        sums = _add(sums, base, -weight, -weight, beta, float(with_neither))
        out[index] = sums[2] / sums[1] if sums[1] else 0


@kernel
def _add(sums: _Sums, base: float, one: float, two: float, beta: float, times: float) -> _Sums:
    """Count a triangle `times` times, in a softmax that never has a positive exponent."""
    if times == 0:
        return sums
    savings = (base, base + one + two, one, two, 0.0)  # The first two clusterings join the pair itself.
    most, total, saved, joined = max(savings), 0.0, 0.0, 0.0
    for index in range(5):
        chance = math.exp(beta * (savings[index] - most))
        total, saved, joined = total + chance, saved + chance * savings[index], joined + chance * (index < 2)
    expected = max(base, 0.0) + max(one, 0.0) + max(two, 0.0) - saved / total
    pair_cost = max(base, 0.0) - base * joined / total
    largest = max(sums[0], expected) if sums[1] else expected
    old, new = math.exp(beta * min(sums[0] - largest, 0.0)), times * math.exp(beta * (expected - largest))
    return largest, old * sums[1] + new, old * sums[2] + new * pair_cost
