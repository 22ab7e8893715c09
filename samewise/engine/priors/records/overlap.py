"""What two bags of tokens have in common. It is fastest when equal `left`s are adjacent."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Ints
from samewise.engine.core.jit import kernel
from samewise.engine.priors.records.tokens import Bags, Singles, Tokens

# A word is in the other row, if misspelt or cut short, once that holds this share of its trigrams.
_RECOGNISED = 0.5


class Overlap(NamedTuple):
    """Sums of the tokens' weights, for each pair."""

    shared: Singles
    rarest: Singles
    """The greatest weight of a shared token."""
    smaller: Singles
    """The weight of the lighter bag."""
    larger: Singles

    @property
    def cosine(self) -> Singles:
        """From 0 to 1, and 0 where a bag is empty."""
        cosine: Singles = np.divide(self.shared, np.sqrt(self.smaller * self.larger + np.float32(1e-12)))
        return cosine

    @property
    def contained(self) -> Singles:
        """The share of the lighter bag that the other holds."""
        return self.shared / (self.smaller + np.float32(1e-6))


class Unmatched(NamedTuple):
    """The words that one row has and the other lacks in any spelling. Shape (2, pairs), the lesser first."""

    total: Singles
    rarest: Singles


def overlap(bags: Bags, left: Ints, right: Ints) -> Overlap:
    """Compare the bags `left` with the bags `right`."""
    found = np.zeros((len(Overlap._fields), len(left)), np.float32)
    _overlap(bags, left, right, np.zeros(bags.token_count, np.float32), found)
    return Overlap(*found)


def unmatched(tokens: Tokens, left: Ints, right: Ints) -> Unmatched:
    """Weigh what each of two rows says beyond the other."""
    found = np.zeros((2, 2, len(left)), np.float32)
    holder = np.full((2, tokens.rows.trigrams.token_count), -1, np.int32)
    _unmatched(tokens.rows.words, tokens.rows.trigrams, tokens.spelling, left, right, holder, found)
    return Unmatched(*(np.array([np.minimum(*sides), np.maximum(*sides)]) for sides in found))


@kernel
def _overlap(bags: Bags, left: Ints, right: Ints, held: Singles, found: Singles) -> None:
    begin, tokens, weights, _ = bags
    loaded, size = -1, np.float32(0)
    for pair in range(len(left)):
        if left[pair] != loaded:
            if loaded >= 0:
                for entry in range(begin[loaded], begin[loaded + 1]):
                    held[tokens[entry]] = 0
            loaded, size = left[pair], np.float32(0)
            for entry in range(begin[loaded], begin[loaded + 1]):
                held[tokens[entry]] = weights[entry]
                size += weights[entry]
        shared = rarest = other_size = np.float32(0)
        for entry in range(np.uint32(begin[right[pair]]), np.uint32(begin[right[pair] + 1])):
            common = min(held[np.uint32(tokens[entry])], weights[entry])
            shared, rarest, other_size = shared + common, max(rarest, common), other_size + weights[entry]
        found[0, pair], found[1, pair] = shared, rarest
        found[2, pair], found[3, pair] = min(size, other_size), max(size, other_size)


@kernel
def _unmatched(
    words: Bags,
    trigrams: Bags,
    spelling: Bags,
    left: Ints,
    right: Ints,
    holder: NDArray[np.int32],
    found: Singles,
) -> None:
    for pair in range(len(left)):
        for side in range(2):
            row, other = (left[pair], right[pair]) if side else (right[pair], left[pair])
            if side or pair == 0 or other != left[pair - 1]:
                for entry in range(trigrams.begin[other], trigrams.begin[other + 1]):
                    holder[side, np.uint32(trigrams.tokens[entry])] = other
            for entry in range(words.begin[row], words.begin[row + 1]):
                word, known = words.tokens[entry], 0
                for part in range(np.uint32(spelling.begin[word]), np.uint32(spelling.begin[word + 1])):
                    known += holder[side, np.uint32(spelling.tokens[part])] == other
                if known < _RECOGNISED * (spelling.begin[word + 1] - spelling.begin[word]):
                    found[0, side, pair] += words.weights[entry]
                    found[1, side, pair] = max(found[1, side, pair], words.weights[entry])
