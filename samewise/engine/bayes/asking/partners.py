"""Turning "does this group belong with that cluster?" into one pair of items and an oracle."""

from typing import NamedTuple

from samewise.engine.bayes.likelihood.information import information
from samewise.engine.bayes.search.groups import Groups, holds
from samewise.engine.core.arrays import Floats, Ints
from samewise.engine.core.jit import kernel

# How many members of a group are tried, and how many of a cluster for each.
_MEMBERS, _PARTNERS = 4, 12


class Representatives(NamedTuple):
    """The items as representatives of their groups, and what the oracles can still say about them."""

    typicality: Floats
    """For each item, how well it stands for its cluster. It falls a little with each use."""
    order: Ints
    """The items, laid out like `Groups.order` but with each cluster's most typical first."""
    worn: Ints
    """The pairs, ascending, that have been answered or are closed."""
    freshness: Floats
    """For each of those and each oracle, the worth of one more answer compared with a first."""
    rate: Floats
    """Each oracle's information for its price, as tables."""
    best_rate: Floats
    dice: Floats
    """Random numbers from 0 to 1, used round and round."""


@kernel
def _position(ascending: Ints, value: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low if low < len(ascending) and ascending[low] == value else -1


@kernel
def _pick(size: int, attempt: int, attempts: int, die: float) -> int:
    """Go through a small group whole. In a large one, draw places that favour the front."""
    return attempt if size <= attempts or attempt == 0 else int(size * die**2)


@kernel
def best_pair(
    groups: Groups, items: Representatives, taken: set[int], group: int, cluster: int, doubt: float
) -> tuple[int, int, int]:
    """Return a member of `group`, one of `cluster` and an oracle, and add the pair to `taken`; or -1s."""
    members = items.order if group < groups.cluster_count else groups.order
    size, other_size = groups.size[group], groups.size[cluster]
    best, best_value, best_pair_number = (-1, -1, -1), 0.0, -1
    roll = 61 * len(taken) + group
    for attempt in range(min(size, _MEMBERS)):
        item = members[
            groups.first[group] + _pick(size, attempt, _MEMBERS, items.dice[roll % len(items.dice)])
        ]
        for other_attempt in range(min(other_size, _PARTNERS)):
            roll += 1
            place = _pick(other_size, other_attempt, _PARTNERS, items.dice[roll % len(items.dice)])
            partner = items.order[groups.first[cluster] + place]
            high = max(item, partner)
            pair = high * (high - 1) // 2 + min(item, partner)
            if holds(groups, group, partner) or pair in taken:
                continue
            row = _position(items.worn, pair)
            for oracle in range(len(items.rate)):
                value = (
                    information(items.rate[oracle], doubt)
                    * items.typicality[item]
                    * items.typicality[partner]
                )
                value *= 1.0 if row < 0 else items.freshness[row, oracle]
                if value > best_value:
                    best, best_value, best_pair_number = (item, partner, oracle), value, pair
    if best_pair_number >= 0:
        taken.add(best_pair_number)
        items.typicality[best[1]] *= 0.995
    return best
