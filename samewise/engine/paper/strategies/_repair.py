"""What the strategies that repair bad triangles have in common."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Floats, Indices, Ints, first_of_each
from samewise.engine.core.pairs import items_of
from samewise.engine.paper.similarity import Violations
from samewise.engine.paper.strategies.frequency import frequency
from samewise.engine.paper.strategies.uniform import uniform
from samewise.engine.paper.triangles import Scan, Triangles, scan_triangles, scratch_for
from samewise.engine.paper.view import Strategy, View

_MAX_TRIANGLES = 200_000
_BAR_MARGIN = 0.96


def exploring(strategy: Strategy) -> Strategy:
    """Give the share ε of a strategy's choices to exploration, and what it cannot fill."""

    @wraps(strategy)
    def explore_or_exploit(view: View, count: int) -> Ints:
        if view.options.exploration == "frequency":
            return (frequency if view.rng.random() < view.options.epsilon else strategy)(view, count)
        exploits = np.flatnonzero(view.rng.random(count) >= view.options.epsilon)
        chosen = strategy(view, len(exploits)) if len(exploits) else NO_INTS
        drawn = uniform(replace(view, openings=view.openings.without(chosen)), count - len(chosen))
        # The two kinds are interleaved, so that any first part of the batch has its share of each.
        places = np.minimum(exploits[: len(chosen)] - np.arange(len(chosen)), len(drawn))
        return np.insert(drawn, places, chosen)

    return explore_or_exploit


def violated_sample(view: View) -> Ints:
    """Draw the share ξ of the violated pairs, or by default as many as there are items."""
    violations = Violations(view.similarity, view.evidence, view.labels)
    share = view.options.xi
    return violations.sample(len(view.labels) if share is None else int(share * violations.count), view.rng)


def worst_pairs(view: View, count: int, beta: float, pick: Callable[[Floats], Ints] | None = None) -> Ints:
    """Take one pair from each bad triangle, in order of expected cost, until there are `count`.

    `pick` names a column of each triangle's similarities; the default is the weakest.
    """
    salt = int(view.rng.integers(2**62))
    scan = Scan(*items_of(violated_sample(view)), _third_items(view), beta, salt, pick is None)
    # The last round's bar spares writing down most triangles. If too few pass it, it is lowered to nothing.
    for bar in (_BAR_MARGIN * view.memory.lowest_score, 0.0):
        pairs, scores = _best_above(bar, view, scan, count, pick)
        if len(pairs) == count or not bar:
            break
    view.memory.lowest_score = scores[-1] if len(pairs) == count else 0.0
    return pairs


def _best_above(
    bar: float, view: View, scan: Scan, count: int, pick: Callable[[Floats], Ints] | None
) -> tuple[Ints, Floats]:
    """Scan in lots, each of which raises the score that the next must beat."""
    graph, openings = view.similarity.graph, view.openings
    work = scratch_for(graph, view.similarity.start.weight, scan)
    least_cost = openings.costs.least if openings.costs else 1
    best, scores = NO_INTS, np.empty(0)
    position, limit = 0, (6 if bar else 2) * count
    while position < len(scan.left):
        room = limit + len(work.third)
        lot = Triangles(np.empty((room, 3), np.int64), np.empty((room, 3)), np.empty(room))
        position, found = scan_triangles(
            graph, view.similarity.start, scan, work, position, bar * least_cost, lot
        )
        pairs = lot.pairs[np.arange(found), 0 if pick is None else pick(lot.similarities[:found])]
        worth = lot.scores[:found] / openings.cost_of(pairs)
        passed = openings.allows(pairs) & (worth > bar)
        best, scores = np.append(best, pairs[passed]), np.append(scores, worth[passed])
        order = np.argsort(-scores)
        order = order[first_of_each(best[order])[:count]]
        best, scores = best[order], scores[order]
        bar = scores[-1] if len(best) == count else bar
        limit = min(limit * 3 // 2, max(_MAX_TRIANGLES, limit))
    return best, scores


def _third_items(view: View) -> Indices:
    """List all items, or beyond the setting `third_items` a sample of that size."""
    item_count, most = len(view.labels), view.options.third_items
    if most is None or item_count <= most:
        return np.arange(item_count, dtype=np.uint32)
    return np.sort(view.rng.choice(item_count, most, replace=False)).astype(np.uint32)
