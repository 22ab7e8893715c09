"""Texts as sets of hashed tokens: trigrams, words and runs of digits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.arrays import Ints
from samewise.engine.jit import kernel

Tokens = NDArray[np.int32]

# A token's two lowest bits tell its kind.
TRIGRAM, WORD, NUMBER, PHRASE = range(4)
KINDS = 4
_SPACE, _ZERO, _NINE = ord(" "), ord("0"), ord("9")
_MOST_A_CHARACTER = 3
_SLACK, _LARGEST_SPACE_BITS = 16, 25


class Spelling(NamedTuple):
    """Text `t` is the code points `points[begin[t]:begin[t + 1]]`."""

    begin: Ints
    points: Tokens


class Bags(NamedTuple):
    """Bag `b` is the distinct `tokens[begin[b]:begin[b + 1]]`."""

    begin: Ints
    tokens: Tokens


def spelling_of(texts: Sequence[str]) -> Spelling:
    """Lay the texts out for kernels."""
    begin = np.append(0, np.cumsum([len(text) for text in texts], dtype=np.int64))
    return Spelling(begin, np.frombuffer(bytearray("".join(texts).encode("utf-32-le")), np.int32))


def bags_of(spelling: Spelling) -> Bags:
    """Cut each text into tokens. Their numbers leave few gaps, so that tables by token stay small."""
    space = 2 ** min((_SLACK * len(spelling.points) + KINDS).bit_length(), _LARGEST_SPACE_BITS)
    room = _MOST_A_CHARACTER * len(spelling.points)
    bags = Bags(np.zeros_like(spelling.begin), np.empty(room, np.int32))
    _fill(spelling, space, bags)
    return Bags(bags.begin, bags.tokens[: bags.begin[-1]].copy())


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
    # By hash: the token's number plus one, and the last text that held it plus one.
    known, next_number = np.zeros((space, 2), np.int32), np.arange(KINDS)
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
        end, size = size, bags.begin[text]
        for entry in range(size, end):
            hashed = tokens[entry]
            if known[hashed, 0] == 0:
                known[hashed, 0] = next_number[hashed % KINDS] + 1
                next_number[hashed % KINDS] += KINDS
            if known[hashed, 1] != text + 1:
                known[hashed, 1], tokens[size] = text + 1, known[hashed, 0] - 1
                size += 1
        bags.begin[text + 1] = size
