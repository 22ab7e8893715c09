"""One column's values, and the ways in which two of them can agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.arrays import Ints
from samewise.engine.jit import kernel
from samewise.engine.priors.text.tokens import KINDS, NUMBER, Bags, Spelling, bags_of, spelling_of

Singles = NDArray[np.float32]

# Rarity is judged as if a short table had this many more rows, all unlike its own.
_UNSEEN_ROWS = 30


class Column(NamedTuple):
    """The distinct texts of a column. Text 0 is the empty one."""

    text_of: Ints
    """Each row's text."""
    spelling: Spelling
    bags: Bags
    rows_with: NDArray[np.int32]
    """For each token, how many rows hold it."""
    rarity: Singles
    """For each token, -log of the share of rows that hold it."""
    text_rarity: Singles


class Overlap(NamedTuple):
    """What pairs of texts have in common. Tokens count by their rarity."""

    cosine: Singles
    contained: Singles
    """The share of the shorter text that the longer one holds."""
    rarest: Singles
    """The rarity of the rarest shared token."""
    shared_numbers: Singles
    """The summed rarity of the runs of digits that both hold."""
    clashing_numbers: Singles
    """The same for those that only one holds, on the side that has less of them."""


def column_of(texts: Sequence[str]) -> Column:
    """Index one cleaned text for each row."""
    numbers = {"": 0}
    text_of = np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.int64)
    spelling = spelling_of(list(numbers))
    bags, uses = bags_of(spelling), np.bincount(text_of)
    rows_with = np.bincount(bags.tokens, np.repeat(uses, np.diff(bags.begin)), 1).astype(np.int32)
    rows = np.float32(len(texts) + _UNSEEN_ROWS)
    rarities = (np.log(rows / np.maximum(count, 1).astype(np.float32)) for count in (rows_with, uses))
    return Column(text_of, spelling, bags, rows_with, *rarities)


def overlap(column: Column, left: Ints, right: Ints) -> Overlap:
    """Compare the rows `left` with the rows `right`. Where either is empty, everything is 0."""
    found = np.zeros((len(Overlap._fields), len(left)), np.float32)
    _overlap(column.bags, column.rarity, column.text_of[left], column.text_of[right], found)
    return Overlap(*found)


@kernel
def _overlap(bags: Bags, rarity: Singles, left: Ints, right: Ints, found: Singles) -> None:
    begin, tokens = bags
    holder, marked = np.zeros(len(rarity), np.int32), 0
    size = numbers = 0.0
    for pair in range(len(left)):
        if left[pair] == 0 or right[pair] == 0:
            continue
        if left[pair] != marked:
            marked, size, numbers = left[pair], 0.0, 0.0
            for token in tokens[begin[marked] : begin[marked + 1]]:
                holder[token] = marked
                size += rarity[token]
                numbers += rarity[token] * (token % KINDS == NUMBER)
        other_size = other_numbers = shared = shared_numbers = rarest = 0.0
        for token in tokens[begin[right[pair]] : begin[right[pair] + 1]]:
            common, is_number = rarity[token] * (holder[token] == marked), token % KINDS == NUMBER
            other_size, other_numbers = other_size + rarity[token], other_numbers + rarity[token] * is_number
            shared, shared_numbers = shared + common, shared_numbers + common * is_number
            rarest = max(rarest, common)
        found[0, pair], found[1, pair] = shared / np.sqrt(size * other_size), shared / min(size, other_size)
        found[2, pair], found[3, pair] = rarest, shared_numbers
        found[4, pair] = min(numbers, other_numbers) - shared_numbers


@kernel
def edit_shares(spelling: Spelling, left: Ints, right: Ints) -> Singles:
    """Give the share of the longer text that one slip leaves intact, or 0 if one slip is not enough.

    A slip adds, drops or changes a character, or swaps two.
    """
    begin, points = spelling
    shares = np.zeros(len(left), np.float32)
    for pair in range(len(left)):
        one, one_end = begin[left[pair]], begin[left[pair] + 1]
        other, other_end = begin[right[pair]], begin[right[pair] + 1]
        longest = max(one_end - one, other_end - other)
        while one < one_end and other < other_end and points[one] == points[other]:
            one, other = one + 1, other + 1
        while one < one_end and other < other_end and points[one_end - 1] == points[other_end - 1]:
            one_end, other_end = one_end - 1, other_end - 1
        swapped = one_end - one == other_end - other == 2
        swapped = swapped and points[one] == points[other + 1] and points[one + 1] == points[other]
        if longest and (swapped or max(one_end - one, other_end - other) <= 1):
            shares[pair] = 1 - 1 / longest
    return shares
