"""Questions for the while that the engine needs to compile and prepare, which nobody should have to sit out.

The engine takes answers on any pair, so none is wasted. Its first round replaces what is left of these.
"""

import math
import random
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice, pairwise
from typing import Any

import numpy as np

from samewise import Settings
from samewise.formats.vectors import Vectors
from samewise.run.fields import prior_fields
from samewise.run.missing_vectors import without_gaps

QUESTIONS = 40
GRIDS = 10
MOST_ITEMS = 20_000
MOST_CHARACTERS = 300
ANCHORS = 10 * QUESTIONS
# A word that more items hold says little, and is slow to follow.
MOST_HOLDERS = 100

Pair = tuple[int, int]


def opening_pairs(
    items: Sequence[Mapping[str, Any]], vectors: Vectors | None, settings: Settings
) -> list[tuple[str, str]]:
    """Pairs of ids that look alike, or random ones if the items say nothing."""
    # Only the engine knows these projects' questions and prices.
    if settings.strategy != "bayes" or settings.cost_field or settings.pair_costs or settings.duplicate_free:
        return []
    dice = random.Random(settings.seed)
    order = dice.sample(range(len(items)), min(len(items), MOST_ITEMS))
    if vectors is None:
        fields = prior_fields(settings, sample := [items[at] for at in order])
        alike = _by_words([_words(item, fields) for item in sample], dice)
    else:
        alike = _by_vectors(without_gaps(vectors[order]))
    distinct = dict.fromkeys((min(pair), max(pair)) for pair in alike or pairwise(range(len(order))))
    pairs = list(islice(distinct, QUESTIONS))
    if settings.grid > 1:
        pairs = _grids(pairs, len(order), None if vectors is None else vectors[order], settings.grid, dice)
    return [(items[order[a]]["id"], items[order[b]]["id"]) for a, b in pairs]


def _grids(
    pairs: Sequence[Pair], count: int, vectors: Vectors | None, size: int, dice: random.Random
) -> list[Pair]:
    """Give the left item of some pairs more candidates: from near to far by the vectors, or at random."""
    found: dict[frozenset[int], Pair] = {}
    for item, partner in islice(dict(pairs).items(), GRIDS):
        others = dice.sample(range(count), min(count, 4 * size))
        if vectors is not None:
            by_distance = np.linalg.norm(vectors - vectors[item], axis=1).argsort()
            ranks = np.geomspace(2, max(count / 4, 2), size).astype(int) % count
            others = by_distance[ranks].tolist() + others
        new = [
            other
            for other in dict.fromkeys([partner, *others])
            if other != item and frozenset((item, other)) not in found
        ][:size]
        found |= {frozenset((item, other)): (item, other) for other in dice.sample(new, len(new))}
    return list(found.values())


def _words(item: Mapping[str, Any], fields: Sequence[str]) -> set[str]:
    texts = (str(item.get(field) or "")[:MOST_CHARACTERS] for field in fields)
    return set(re.findall(r"\w+", " ".join(texts).casefold()))


def _by_words(bags: Sequence[set[str]], dice: random.Random) -> list[Pair]:
    """Some items with their nearest neighbours, by the rare words that they share."""
    holders = defaultdict(list)
    for at, bag in enumerate(bags):
        for word in bag:
            holders[word].append(at)
    weight = {word: math.log(1 + len(bags) / len(found)) for word, found in holders.items()}
    closeness: dict[Pair, float] = {}
    for anchor, bag in enumerate(bags[:ANCHORS]):
        shared = defaultdict[int, float](float)
        for word in sorted(word for word in bag if len(holders[word]) <= MOST_HOLDERS):
            for other in holders[word]:
                shared[other] += weight[word]
        if others := [other for other in shared if bags[other] != bag]:
            nearest = max(others, key=shared.__getitem__)
            closeness[anchor, nearest] = shared[nearest] / math.fsum(weight[word] for word in bag)
    return _spread(closeness, dice) if closeness else []


def _spread(closeness: Mapping[Pair, float], dice: random.Random) -> list[Pair]:
    """Even steps in closeness, not in rank, favour the few pairs between the plain matches and the rest."""
    pairs, values = list(closeness), np.array(list(closeness.values()))
    steps = np.linspace(values.min(), values.max(), 2 * QUESTIONS).tolist()
    return [pairs[np.abs(values - step).argmin()] for step in dice.sample(steps, len(steps))]


def _by_vectors(vectors: Vectors) -> list[Pair]:
    anchors = np.arange(min(len(vectors), QUESTIONS))
    distances = np.einsum("ij,ij->i", vectors, vectors) - 2 * vectors[anchors] @ vectors.T
    distances[anchors, anchors] = np.inf
    return [(a, b) for a, b in enumerate(distances.argmin(axis=1).tolist()) if a != b]
