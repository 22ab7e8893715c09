"""The search for bad triangles: two similar pairs and one dissimilar (the paper's Algorithm 3)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from samewise.engine.core.arrays import Floats, Indices, Ints
from samewise.engine.core.graph import Graph
from samewise.engine.core.jit import inlined, kernel
from samewise.engine.core.start import Start

# Scores get a random share of this to break ties: far above rounding error, far below any real gap.
JITTER = 1e-9
# Stands for β = ∞, which would give ∞ × 0 for the cheapest clustering.
MAX_BETA = 1e200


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


class Scratch(NamedTuple):
    """Working space for one violated pair."""

    shifts: Floats
    """σ - σ₀ between the pair's two items and every item, of shape (2, items). Zero between pairs."""
    third: Indices
    to_left: Floats
    to_right: Floats
    cost: Floats
    edge_to: Indices
    """For each item, where an edge to it was last seen in the graph. It needs no clearing."""
    most_with_one_answer: float
    """No bad triangle with only one answered pair scores above this."""


def scratch_for(graph: Graph, weight: float, scan: Scan) -> Scratch:
    """Make room for the most triangles that one pair can have."""
    most = 2 * int((graph.end - graph.begin).max()) + len(scan.others) + 1
    shifts, third = np.zeros((2, len(graph.begin))), np.empty(most, np.uint32)
    edge_to = np.full(len(graph.begin), len(graph.neighbour), np.uint32)
    to_left, to_right, cost = np.empty((3, most))
    return Scratch(shifts, third, to_left, to_right, cost, edge_to, _most_with_one_answer(weight, scan.beta))


@lru_cache(maxsize=16)
def _most_with_one_answer(weight: float, beta: float) -> float:
    """Take the highest score on a grid, plus its step: at any β, the score's slope is below 2."""
    sizes, step = np.linspace(0, 1, 501, retstep=True)
    answered, started = np.append(sizes, -sizes), np.repeat([-weight, weight], len(sizes))
    costs = np.empty(len(answered))
    expected_costs(weight, answered, started, beta, costs)
    return float(costs.max() + step)


@kernel
def scan_triangles(
    graph: Graph, start: Start, scan: Scan, work: Scratch, position: int, floor: float, found: Triangles
) -> tuple[int, int]:
    """From violated pair `position` on, write the bad triangles that score above `floor` to `found`.

    Stop when another pair's triangles might not fit. Return the next position and their count.
    """
    count = 0
    while position < len(scan.left) and count + len(work.third) <= len(found.scores):
        left, right = scan.left[position], scan.right[position]
        position += 1
        base = start.weight if start.group[left] == start.group[right] else -start.weight
        if floor > work.most_with_one_answer and not _mark_edges(graph, left, right, work.edge_to):
            thirds = _bad_among_shared(graph, start, work, left, right, base, floor)
        else:
            base, thirds = _bad_among_all(graph, start, scan, work, left, right, base, floor)
        expected_costs(base, work.to_left[:thirds], work.to_right[:thirds], scan.beta, work.cost)
        count = _record(scan, work, left, right, base, thirds, floor, found, count)
    return position, count


@inlined
def _mark_edges(graph: Graph, item: int, other: int, edge_to: Indices) -> bool:
    """Note the places of the item's edges. Tell whether one leads to `other`."""
    first, neighbours = graph.begin[item], graph.neighbour[graph.begin[item] : graph.end[item]]
    for offset in range(len(neighbours)):
        edge_to[neighbours[offset]] = first + offset
    return bool(first <= edge_to[other] < graph.end[item])


@inlined
def _bad_among_shared(
    graph: Graph, start: Start, work: Scratch, left: int, right: int, base: float, floor: float
) -> int:
    """Like `_keep_bad`, for the third items with edges to both. The left one's edges must be marked."""
    listed, to_left, to_right = work[1:4]
    first, degree, edge_to = graph.begin[left], graph.end[left] - graph.begin[left], work.edge_to
    neighbours = graph.neighbour[graph.begin[right] : graph.end[right]]
    shifts = graph.weight[graph.begin[right] : graph.end[right]]
    shared = count = 0
    for offset in range(len(neighbours)):
        listed[np.uint64(shared)] = offset
        shared += int(np.uint32(edge_to[neighbours[offset]] - first) < degree)
    group, weight = start
    left_group, right_group = group[left], group[right]
    # The slow look-ups get a loop of their own, in which none waits for the one before.
    for index in range(shared):
        third = neighbours[listed[index]]
        to_left[index] = graph.weight[edge_to[third]] + (weight if group[third] == left_group else -weight)
        to_right[index] = shifts[listed[index]] + (weight if group[third] == right_group else -weight)
        listed[index] = third
    for index in range(shared):
        one, two = to_left[index], to_right[index]
        if ((base < 0) + (one < 0) + (two < 0) == 1) & (_mean_cost(base, one, two) > floor):
            listed[count], to_left[count], to_right[count] = listed[index], one, two
            count += 1
    return count


@inlined
def _bad_among_all(
    graph: Graph, start: Start, scan: Scan, work: Scratch, left: int, right: int, base: float, floor: float
) -> tuple[float, int]:
    """From a pair's σ₀, return its σ and the count of bad triangles that are left in `work`."""
    weight, of_left, of_right = start.weight, work.shifts[0], work.shifts[1]
    thirds = _spread(graph, start, left, right, of_left, work.third)
    thirds += _spread(graph, start, right, left, of_right, work.third[thirds:])
    base += of_left[right]
    # σ₀ is consistent, so a third item with no answer can only clash with an answer on the pair itself.
    most = min(_mean_cost(base, weight, weight if base < 0 else -weight), work.most_with_one_answer)
    if of_left[right] != 0 and most > floor:
        for third in scan.others:
            work.third[thirds] = third
            thirds += (of_left[third] == 0) & (of_right[third] == 0)
    thirds = _keep_bad(start, work, left, right, base, thirds, floor)
    _clear(graph, left, of_left)
    _clear(graph, right, of_right)
    return base, thirds


@inlined
def _spread(graph: Graph, start: Start, item: int, other: int, own: Floats, out: Indices) -> int:
    """Copy the item's edges into the row `own`, and list the neighbours that may be similar to either item.

    Only those can be in a bad triangle. The loops here always write and sometimes keep, since a
    branch could not be predicted.
    """
    group, weight = start
    own_group, other_group, count = group[item], group[other], 0
    neighbours = graph.neighbour[graph.begin[item] : graph.end[item]]
    shifts = graph.weight[graph.begin[item] : graph.end[item]]
    for edge in range(len(neighbours)):
        third, shift = neighbours[edge], shifts[edge]
        own[third], out[count] = shift, third
        count += (shift >= weight) | (group[third] == own_group) | (group[third] == other_group)
    return count


@inlined
def _clear(graph: Graph, item: int, row: Floats) -> None:
    for third in graph.neighbour[graph.begin[item] : graph.end[item]]:
        row[third] = 0


@inlined
def _keep_bad(
    start: Start, work: Scratch, left: int, right: int, base: float, thirds: int, floor: float
) -> int:
    """Keep, once each, the third items that make a bad triangle whose cost may reach `floor`."""
    shifts, listed, to_left, to_right = work[:4]
    group, weight = start
    left_group, right_group, count = group[left], group[right], 0
    for third in listed[:thirds]:
        one = shifts[0, third] + (weight if group[third] == left_group else -weight)
        two = shifts[1, third] + (weight if group[third] == right_group else -weight)
        bad = ((base < 0) + (one < 0) + (two < 0) == 1) & (third != left) & (third != right)
        listed[count], to_left[count], to_right[count] = third, one, two
        count += bad & (_mean_cost(base, one, two) > floor)
        # NaN fails every comparison, so an item that both lists hold is kept only once.
        shifts[0, third] = np.nan if shifts[0, third] != 0 else 0
    return count


@kernel
def _mean_cost(first: float, second: float, third: float) -> float:
    """Bound a bad triangle's score by its expected cost at β = 0, the highest at any β."""
    return 0.6 * (abs(first) + abs(second) + abs(third)) + 0.2 * min(first, second, third) + JITTER


@kernel
def expected_costs(base: float, seconds: Floats, thirds: Floats, beta: float, out: Floats) -> None:
    """Write the expected cost, over its five clusterings, of each triangle with these similarities."""
    beta = min(beta, MAX_BETA)
    for index in range(len(seconds)):
        second, third = seconds[index], thirds[index]
        # Joining pairs takes their similarities off the cost of keeping all three items apart.
        whole = base + second + third
        most = max(0.0, base, second, third, whole)
        # Measuring from the cheapest clustering keeps every exponent at or below 0.
        a, b, c = _exp(beta * (base - most)), _exp(beta * (second - most)), _exp(beta * (third - most))
        none, every = _exp(-beta * most), _exp(beta * (whole - most))
        saving = (a * base + b * second + c * third + every * whole) / (a + b + c + none + every)
        out[index] = max(base, 0.0) + max(second, 0.0) + max(third, 0.0) - saving


@kernel
def _exp(exponent: float) -> float:
    """Return exp of a number at or below 0, to 1e-12. Unlike a call to `math.exp`, this is vectorised."""
    x = max(exponent, -40.0) / 256
    x = 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    return (x**16) ** 16


@inlined
def _record(
    scan: Scan,
    work: Scratch,
    left: int,
    right: int,
    base: float,
    thirds: int,
    floor: float,
    found: Triangles,
    count: int,
) -> int:
    """Append the triangles in `work` that score above `floor`. Return the new count."""
    third, to_left, to_right, cost = work[1:5]
    covered, own_best = abs(base) + JITTER if scan.weakest_only else np.inf, -1
    for index in range(thirds):
        if min(abs(to_left[index]), abs(to_right[index])) > covered and (
            own_best < 0 or cost[index] > cost[own_best]
        ):
            own_best = index
    for index in range(thirds):
        values = (base, to_left[index], to_right[index])
        needed = (min(abs(values[1]), abs(values[2])) <= covered) | (index == own_best)
        if needed & (cost[index] + JITTER > floor):
            pairs = (_pair(left, right), _pair(left, third[index]), _pair(right, third[index]))
            weakest = _weakest(values, _chance(pairs[1], scan.salt + right))
            found.scores[count] = cost[index] + JITTER * _chance(pairs[weakest], scan.salt)
            for column in range(3):
                found.pairs[count, column] = pairs[(weakest + column) % 3]
                found.similarities[count, column] = values[(weakest + column) % 3]
            count += found.scores[count] > floor
    return count


@kernel
def _weakest(values: tuple[float, float, float], chance: float) -> int:
    """Find the value nearest to 0. `chance` decides among equals."""
    cutoff = min(abs(values[0]), abs(values[1]), abs(values[2])) + JITTER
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
