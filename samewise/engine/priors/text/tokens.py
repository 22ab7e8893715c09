"""Texts as sets of hashed tokens: trigrams, words and runs of digits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from samewise.engine.arrays import Ints
from samewise.engine.jit import kernel

Tokens = NDArray[np.int32]

# A token's two lowest bits tell its kind.
TRIGRAM, WORD, NUMBER, PHRASE = range(4)
KINDS = 4
_SPACE, _ZERO, _NINE = ord(" "), ord("0"), ord("9")
_MOST_A_CHARACTER = 3


class Spelling(NamedTuple):
    """Text `t` is the code points `points[begin[t]:begin[t + 1]]`."""

    begin: Ints
    points: Tokens


class Bags(NamedTuple):
    """Bag `b` is the distinct, ascending `tokens[begin[b]:begin[b + 1]]`."""

    begin: Ints
    tokens: Tokens


def spelling_of(texts: Sequence[str]) -> Spelling:
    """Lay the texts out for kernels."""
    begin = np.append(0, np.cumsum([len(text) for text in texts], dtype=np.int64))
    return Spelling(begin, np.frombuffer(bytearray("".join(texts).encode("utf-32-le")), np.int32))


def bags_of(spelling: Spelling, space: int) -> Bags:
    """Cut each text into tokens, hashed to below `space`, which is a power of two."""
    room = _MOST_A_CHARACTER * len(spelling.points)
    bags = Bags(np.zeros_like(spelling.begin), np.empty(room, np.int32))
    _fill(spelling, space, bags)
    return in_order(bags.begin, bags.tokens)


def in_order(begin: Ints, tokens: Tokens) -> Bags:
    """Sort each bag and drop its repeats."""
    size = begin[-1]
    matrix = csr_array((np.ones(size, np.bool_), tokens[:size], begin), shape=(len(begin) - 1, 2**31 - 1))
    matrix.sum_duplicates()
    return Bags(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))


@kernel
def _mixed(state: int, value: int) -> int:
    state = (state ^ value) * 0x2545F4914F6CDD1D
    return state ^ (state >> 29)


@kernel
def _token(state: int, kind: int, space: int) -> int:
    return (_mixed(state, kind) >> 8) & (space - KINDS) | kind


@kernel
def _fill(spelling: Spelling, space: int, bags: Bags) -> None:
    tokens, size = bags.tokens, 0
    for text in range(len(spelling.begin) - 1):
        points = spelling.points[spelling.begin[text] : spelling.begin[text + 1]]
        word = earlier_word = number = 0
        for index, point in enumerate(points):
            before = points[index - 1] if index else _SPACE
            after = points[index + 1] if index + 1 < len(points) else _SPACE
            tokens[size] = _token(_mixed(_mixed(_mixed(1, before), point), after), TRIGRAM, space)
            size += 1
            word = 0 if point == _SPACE else _mixed(word, point)
            number = _mixed(number, point) if _ZERO <= point <= _NINE else 0
            if number and not _ZERO <= after <= _NINE:
                tokens[size] = _token(number, NUMBER, space)
                size += 1
            if word and after == _SPACE:
                tokens[size] = _token(word, WORD, space)
                size += 1
                if earlier_word:
                    tokens[size] = _token(_mixed(3 * earlier_word, word), PHRASE, space)
                    size += 1
                earlier_word = word
        bags.begin[text + 1] = size
