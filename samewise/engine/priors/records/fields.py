"""How far two rows agree in one field."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np
from rapidfuzz.distance import OSA
from rapidfuzz.process import cpdist

from samewise.engine.core.arrays import Ints
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.table import Column
from samewise.engine.priors.records.tokens import UNSEEN_ROWS, Bags, Singles, ranks_of, uses_of

# Edits are counted in values of up to this many characters. In longer ones, trigrams show them as well.
_SHORT = 24
# How alike a word and its initial are, and at most two different numbers, whose likeness falls by 1/e over
# this difference in rank.
_INITIAL, _NEARLY, _RANK_SCALE = 0.6, 0.7, 0.02


class Agreement(NamedTuple):
    """One entry for each pair. All are 0 where a value is missing."""

    present: Singles
    similarity: Singles
    """The kindest of several views: shared trigrams, few edits, an initial, or close numbers."""
    equal: Singles
    clash: Singles
    """Near 1 where the values have nothing in common."""
    rarity: Singles
    """How unlikely two rows are to agree this well by chance, as -log in units of log(rows)."""
    contained: Singles
    """The share of the shorter value that the longer one holds. For numbers, how close their ranks are."""


class Field:
    """Compares the values of one column."""

    def __init__(self, column: Column, trigrams: Bags) -> None:
        self.value_of, self._trigrams, self._atomic = column.value_of, trigrams, column.atomic
        self._rows = len(column.value_of) + UNSEEN_ROWS
        self._texts = np.array(column.texts, object)
        self._length = np.array([len(text) for text in column.texts])
        self._initial = np.array(list(map(_initial_of, column.texts)))
        self._rank = None if column.numbers is None else ranks_of(column).astype(np.float32)
        self._rarity = 1 - np.log(np.maximum(uses_of(column), 1), dtype=np.float32) / np.log(self._rows)

    def on_excerpt(self, values: Ints, new: Sequence[tuple[int, str, float]], trigrams: Bags) -> Self:
        """Compare other rows alike: one for each of `values` but the first, which is 0, and then the `new`.

        Each of those is a value, or -1 if the column lacks it, with its text and its rank.
        """
        field, (added, texts, ranks) = copy(self), zip(*new, strict=True)
        held, own = np.concatenate([values, added]), slice(len(values), None)
        # Row r gets the value r + 1, unless its value is missing or an earlier row has it.
        first: dict[str, int] = {}
        field._texts = self._texts[held]
        field._texts[own] = texts
        field.value_of = np.array([first.setdefault(text, at) for at, text in enumerate(field._texts)])[1:]
        field._trigrams, field._length, field._initial = trigrams, self._length[held], self._initial[held]
        field._length[own], field._initial[own] = list(map(len, texts)), list(map(_initial_of, texts))
        field._rarity = self._rarity[held]
        field._rarity[held < 0] = 1
        if self._rank is not None:
            field._rank = self._rank[held]
            field._rank[own] = ranks
        return field

    def compare(self, left: Ints, right: Ints) -> Agreement:
        """Compare pairs of rows."""
        one, other = self.value_of[left], self.value_of[right]
        present = (one > 0) & (other > 0)
        equal = present & (one == other)
        similarity, contained = equal.astype(np.float32), equal.astype(np.float32)
        differ = np.flatnonzero(present & ~equal)
        similarity[differ], contained[differ] = self._likeness(one[differ], other[differ])
        rarity = similarity**2 * np.minimum(self._rarity[one], self._rarity[other])
        if self._rank is not None:
            gap = 2 * np.abs(self._rank[one[differ]] - self._rank[other[differ]]) + 4 / self._rows
            rarity[differ] = np.fmax(rarity[differ], -np.log(gap) / np.log(self._rows))
        clash = present * np.square(np.square(1 - similarity))
        return Agreement(*np.array([present, similarity, equal, clash, rarity, contained], np.float32))

    def _likeness(self, one: Ints, other: Ints) -> tuple[Singles, Singles]:
        shared = overlap(self._trigrams, one, other)
        # Dates and phone numbers share digits by chance.
        alike = ((shared.cosine + shared.contained) / 2) ** (3 if self._atomic else 1)
        lengths = self._length[one], self._length[other]
        shorter, longer = np.minimum(*lengths), np.maximum(*lengths)
        close = np.flatnonzero(
            (longer <= _SHORT) & (longer - shorter <= 2) & (shared.shared > 0) | (longer <= 4)
        )
        edits = cpdist(
            self._texts[one[close]], self._texts[other[close]], scorer=OSA.distance, score_cutoff=2
        )
        intact = np.where(edits <= 2, np.maximum(1 - edits / longer[close], 0), 0)
        alike[close] = np.maximum(alike[close], intact ** (1 + edits * (1 + self._atomic)))
        abbreviated = (shorter == 1) & (self._initial[one] == self._initial[other]) & (self._initial[one] > 0)
        alike[abbreviated] = np.maximum(alike[abbreviated], _INITIAL)
        if self._rank is None:
            return alike, np.maximum(shared.contained, abbreviated)
        gap = np.abs(self._rank[one] - self._rank[other])
        return np.fmax(alike, _NEARLY * np.exp(-gap / _RANK_SCALE)), np.nan_to_num(1 - np.sqrt(gap))


def _initial_of(text: str) -> int:
    return ord(text[0]) if text[:1].isalpha() else -1
