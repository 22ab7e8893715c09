"""What the answers alone say about pairs, asked or not, for the model to learn from.

The clustering cannot serve: where the prior shaped it, it would only confirm the prior.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from samewise.engine.core.arrays import Bools, Floats, Ints, among, first_of_each
from samewise.engine.core.pairs import items_of, pair_count, pairs_of

_DRAWS, _MOST = 20_000, 2_000
_SUREST = 8.0


class Examples(NamedTuple):
    """Pairs, each with a log-likelihood ratio for "same" and the share of one observation that it is."""

    left: Ints
    right: Ints
    weight: Floats
    share: Floats

    def only(self, rows: Ints | Bools) -> "Examples":
        """Keep these rows."""
        return Examples(self.left[rows], self.right[rows], self.weight[rows], self.share[rows])

    def log_likelihood(self, chance: Floats) -> Floats:
        """Score chances of "same", given along the last axis, up to a term that they do not change."""
        score: Floats = np.log1p(chance * np.expm1(self.weight)) @ self.share
        return score


class Components:
    """Joins items into components by their "same" answers, and sums the answers between components."""

    def __init__(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> None:
        count = len(labels)
        self._answered = left, right
        binding = (weight > 0) & (labels[left] == labels[right])
        links = coo_array((weight[binding], (left[binding], right[binding])), (count, count))
        self.component = connected_components(links, directed=False)[1].astype(np.int64)
        self._size = np.bincount(self.component)[self.component]
        inside = self.component[left] == self.component[right]
        support = np.bincount(np.append(left, right), np.tile(weight * inside, 2), count)
        self._hold = np.where(self._size > 1, np.clip(support, 0, _SUREST), _SUREST)
        self._met, meeting = np.unique(self._components(left[~inside], right[~inside]), return_inverse=True)
        self._between = np.append(np.bincount(meeting, weight[~inside]), 0.0)
        self._heard = np.bincount(np.append(left, right), minlength=count) > 0

    def examples(self, left: Ints, right: Ints) -> Examples:
        """Gather what is known of the given pairs, of random pairs, and of the answered ones."""
        rng = np.random.default_rng(0)  # Fixed draws keep the examples a function of the answers.
        heard = np.flatnonzero(self._heard)
        total = pair_count(len(heard))
        one, other = items_of(rng.choice(total, min(total, _DRAWS), replace=False))
        both = self._heard[left] & self._heard[right]
        near, anywhere = self._known(left[both], right[both]), self._known(heard[one], heard[other])
        # Questions are chosen for their doubt, so large components must not speak through the asked pairs.
        asked = self._known(*self._answered)
        asked = asked._replace(
            share=asked.share / np.maximum(self._size[asked.left], self._size[asked.right])
        )
        parts = (_thinned(part, rng) for part in (near, anywhere, asked))
        examples = Examples(*map(np.concatenate, zip(*parts, strict=True)))
        once = first_of_each(pairs_of(examples.left, examples.right))
        return examples.only(once)

    def _components(self, left: Ints, right: Ints) -> Ints:
        return pairs_of(self.component[left], self.component[right])

    def _known(self, left: Ints, right: Ints) -> Examples:
        """Keep the pairs that the answers speak of, shared out so that each item counts once at most."""
        components = self._components(left, right)
        between = self._between[
            np.where(among(components, self._met), np.searchsorted(self._met, components), -1)
        ]
        hold = np.minimum(self._hold[left], self._hold[right])
        weight = np.where(self.component[left] == self.component[right], hold, np.clip(between, -hold, hold))
        left, right, weight = (column[weight != 0] for column in (left, right, weight))
        uses = np.bincount(np.append(left, right))
        return Examples(left, right, weight, 1 / np.maximum(uses[left], uses[right]))


def _thinned(examples: Examples, rng: np.random.Generator) -> Examples:
    count = len(examples.left)
    if count <= _MOST:
        return examples
    kept = examples.only(rng.choice(count, _MOST, replace=False))
    return kept._replace(share=np.minimum(kept.share * count / _MOST, 1))
