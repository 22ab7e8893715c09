"""A random sample of pairs that tests the risks, and what the risks predict for any pair."""

import numpy as np

from samewise.engine.bayes.accuracy.risks import Risks
from samewise.engine.bayes.belief.beliefs import Beliefs
from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.groups import Groups
from samewise.engine.core.arrays import NO_INTS, Floats, Ints, first_of_each
from samewise.engine.core.pairs import items_of, pairs_of

# The sample holds this many times the root of the answers: 26 of 300, and 150 of 10,000.
_GROWTH = 1.5
# Below 1, pairs that the model is sure of are drawn more often than their share of the expected error.
_TEMPERING = 0.75


def sample_size(answers: int, count: int, rng: np.random.Generator) -> int:
    """Say how many of the next `count` questions belong to the sample. The first few would tell little."""
    first = 4 * _GROWTH**2
    due = _GROWTH * (np.sqrt(max(answers + count, first)) - np.sqrt(max(answers, first)))
    return int(due + rng.random())


def draw(beliefs: Beliefs, risks: Risks, count: int, rng: np.random.Generator) -> Ints:
    """Draw risks by the pairs that they put in doubt, and from each a pair at random."""
    weight = np.cumsum(risks.pairs * risks.chance**_TEMPERING * risks.askable) if count else NO_INTS
    if not count or weight[-1] <= 0:
        return NO_INTS
    rows, placements = np.searchsorted(weight, weight[-1] * rng.random(count)), beliefs.placements
    mass = np.cumsum(beliefs.mass)
    cluster = np.searchsorted(mass, mass[-1] * rng.random(count))
    met = rows < len(placements.cluster)
    cluster[met] = placements.cluster[rows[met]]
    groups, group = beliefs.groups, risks.group[rows]
    item = groups.order[groups.first[group] + rng.integers(groups.size[group])]
    # Within its own cluster, the partner's place skips the group's run.
    own = groups.cluster[group] == cluster
    room = groups.size[cluster] - own * groups.size[group]
    place = groups.first[cluster] + rng.integers(np.maximum(room, 1))
    place += own * (place >= groups.first[group]) * groups.size[group]
    pairs = pairs_of(item[room > 0], groups.order[place[room > 0]])
    return pairs[first_of_each(pairs)]


def error_chances(beliefs: Beliefs, risks: Risks, pairs: Ints) -> Floats:
    """Give the chance that the clustering is wrong about each pair."""
    left, right = items_of(pairs)
    one, other = _misplaced(beliefs, risks, left, right), _misplaced(beliefs, risks, right, left)
    together = beliefs.groups.labels[left] == beliefs.groups.labels[right]
    return np.where(together, np.maximum(one, other), 1 - (1 - one) * (1 - other))


def _misplaced(beliefs: Beliefs, risks: Risks, near: Ints, far: Ints) -> Floats:
    """Give the chance that a group around `near` is wrongly with, or without, the cluster of `far`."""
    groups, placements = beliefs.groups, beliefs.placements
    pair, group = _groups_between(groups, near, far)
    cluster = groups.labels[far[pair]]
    begin, end = np.searchsorted(placements.group, [group, group + 1])
    asker = np.repeat(np.arange(len(group)), end - begin)
    rows = np.arange(len(asker)) + (end - np.cumsum(end - begin))[asker]
    found = placements.cluster[rows] == cluster[asker]
    # A cluster may only join an earlier one.
    chance = beliefs.unlinked * beliefs.unmet[group] * beliefs.mass[cluster] * (group > cluster)
    chance[asker[found]] = risks.chance[rows[found]]
    return -np.expm1(sums(pair, np.log1p(-np.minimum(chance, 1 - 1e-9)), len(near)))


def _groups_between(groups: Groups, near: Ints, far: Ints) -> tuple[Ints, Ints]:
    """List every group that holds a pair's `near` item and not its `far` one, with the pair's position."""
    pair, group, found = np.arange(len(near)), groups.first_item + near, [(NO_INTS, NO_INTS)]
    while len(pair):
        offset = groups.position[far[pair]] - groups.first[group]
        kept = (group >= 0) & ((offset < 0) | (offset >= groups.size[group]))
        found.append((pair[kept], group[kept]))
        pair, group = pair[kept], groups.parent[group[kept]]
    pairs, holders = map(np.concatenate, zip(*found, strict=True))
    return pairs, holders
