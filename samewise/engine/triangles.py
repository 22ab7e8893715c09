"""The search for bad triangles: two similar pairs and one dissimilar (the paper's Algorithm 3)."""

import math
from typing import NamedTuple

import numpy as np

from samewise.engine.arrays import Floats, Indices, Ints
from samewise.engine.graph import Graph
from samewise.engine.jit import kernel
from samewise.engine.start import Start

# Scores get a random share of this to break ties: far above rounding error, far below any real gap.
_JITTER = 1e-9


class Triangles(NamedTuple):
    """Bad triangles. `pairs` and `similarities` have three columns, the weakest pair first."""

    pairs: Ints
    similarities: Floats
    scores: Floats


class Scan(NamedTuple):
    """What stays the same while one round's violated pairs are scanned."""

    left: Ints
    right: Ints
    others: Indices
    """The third items to try besides those that share an answer with the pair."""
    beta: float
    salt: int
    weakest_only: bool
    """Only weakest pairs will be asked about, so a violated pair needs only its best triangle as one."""


@kernel
def expected_cost(first: float, second: float, third: float, beta: float) -> float:
    """Return the expected cost of a triangle with these similarities, over its five clusterings."""
    # The cost of keeping all three items apart; joining a pair takes its similarity off.
    apart = max(first, 0.0) + max(second, 0.0) + max(third, 0.0)
    costs = (apart, apart - first, apart - second, apart - third, apart - first - second - third)
    least = min(costs)
    if math.isinf(beta):
        return least
    total = weighted = 0.0
    for cost in costs:
        # Measuring from the cheapest clustering keeps every exponent at or below 0.
        weight = math.exp(beta * (least - cost))
        total, weighted = total + weight, weighted + weight * cost
    return weighted / total


@kernel
def scan_triangles(
    graph: Graph, start: Start, scan: Scan, position: int, floor: float, limit: int, found: Triangles
) -> tuple[int, int]:
    """From violated pair `position` on, write the bad triangles that score above `floor` to `found`.

    Stop after the pair that brings them to `limit`. Return the next position and their count.
    """
    shifts = np.zeros((len(start.group), 2))
    thirds = np.zeros(len(found.scores), np.uint32)
    count = 0
    while position < len(scan.left) and count < limit:
        left, right = scan.left[position], scan.right[position]
        position += 1
        for side, item in enumerate((left, right)):
            for edge in range(graph.begin[item], graph.end[item]):
                shifts[graph.neighbour[edge], side] = graph.weight[edge]
        candidates = _gather(graph, start, scan, left, right, shifts, floor, thirds)
        count = _score(start, scan, left, right, shifts, floor, thirds[:candidates], found, count)
        for side, item in enumerate((left, right)):
            for edge in range(graph.begin[item], graph.end[item]):
                shifts[graph.neighbour[edge], side] = 0
    return position, count


@kernel
def _gather(
    graph: Graph, start: Start, scan: Scan, left: int, right: int, shifts: Floats, floor: float, out: Indices
) -> int:
    """List the third items that make a bad triangle whose cost may reach `floor`."""
    weight, left_group, right_group = start.weight, start.group[left], start.group[right]
    base = shifts[right, 0] + (weight if left_group == right_group else -weight)
    # σ₀ is consistent, so a third item with no answer can only clash with an answer on the pair itself.
    clash = -weight if base >= 0 else weight
    try_others = shifts[right, 0] != 0 and expected_cost(base, weight, clash, scan.beta) + _JITTER > floor
    count = 0
    for source in range(3 if try_others else 2):
        item = right if source else left
        thirds = scan.others if source == 2 else graph.neighbour[graph.begin[item] : graph.end[item]]
        for third in thirds:
            one = shifts[third, 0] + (weight if start.group[third] == left_group else -weight)
            two = shifts[third, 1] + (weight if start.group[third] == right_group else -weight)
            bad = (base < 0) + (one < 0) + (two < 0) == 1
            seen = ((source > 0) & (shifts[third, 0] != 0)) | ((source > 1) & (shifts[third, 1] != 0))
            # The cost at β = 0 bounds the cost at any β. No branch here: it could not be predicted.
            bound = 0.6 * (abs(base) + abs(one) + abs(two)) + 0.2 * min(base, one, two) + _JITTER
            out[count] = third
            count += bad & (bound > floor) & (not seen) & (third != left) & (third != right)
    return count


@kernel
def _score(
    start: Start,
    scan: Scan,
    left: int,
    right: int,
    shifts: Floats,
    floor: float,
    thirds: Indices,
    found: Triangles,
    count: int,
) -> int:
    """Append the triangles with these third items that score above `floor`. Return the new count."""
    weight, left_group, right_group = start.weight, start.group[left], start.group[right]
    base = shifts[right, 0] + (weight if left_group == right_group else -weight)
    own_row = -1
    for third in thirds:
        one = shifts[third, 0] + (weight if start.group[third] == left_group else -weight)
        two = shifts[third, 1] + (weight if start.group[third] == right_group else -weight)
        cost = expected_cost(base, one, two, scan.beta)
        if cost + _JITTER <= floor:
            continue
        values = (base, one, two)
        pairs = (_pair(left, right), _pair(left, third), _pair(right, third))
        weakest = _weakest(values, _chance(pairs[1], scan.salt + right))
        score = cost + _JITTER * _chance(pairs[weakest], scan.salt)
        shared = scan.weakest_only and weakest == 0
        row = own_row if shared and own_row >= 0 else count
        if score <= (floor if row == count else found.scores[row]):
            continue
        own_row, count = row if shared else own_row, max(count, row + 1)
        found.scores[row] = score
        for column in range(3):
            found.pairs[row, column] = pairs[(weakest + column) % 3]
            found.similarities[row, column] = values[(weakest + column) % 3]
    return count


@kernel
def _weakest(values: tuple[float, float, float], chance: float) -> int:
    """Find the value nearest to 0. `chance` decides among equals."""
    cutoff = min(abs(values[0]), abs(values[1]), abs(values[2])) + _JITTER
    first, second = abs(values[0]) <= cutoff, abs(values[1]) <= cutoff
    turn = int(chance * (first + second + (abs(values[2]) <= cutoff)))
    return 0 if turn < first else 1 if turn < first + second else 2


@kernel
def _pair(one: int, other: int) -> int:
    high = max(one, other)
    return high * (high - 1) // 2 + min(one, other)


@kernel
def _chance(number: int, salt: int) -> float:
    """Hash to [0, 1) with SplitMix64, so that a pair draws the same lot wherever it turns up."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(salt)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(bits >> np.uint64(11)) / 2.0**53
