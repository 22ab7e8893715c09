"""The answers so far, one by one and summed for each pair. Only answered pairs take memory."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints, among, distinct, with_room
from samewise.engine.core.pair_index import PairIndex
from samewise.engine.core.pairs import items_of

NOBODY = -1


class Answers(NamedTuple):
    """Columns with one entry for each answer, in the order given."""

    row: Ints
    """The pair's position in `Evidence.pairs`."""
    value: Floats
    annotator: Ints
    """An index, or `NOBODY` for an answer from the anonymous pool."""
    oracle: Ints
    truth: Ints
    """For a gold question, 1 (same) or -1 (different); otherwise 0."""
    descending: Bools
    """Whether it was told with the later item on the left."""
    in_force: Bools
    """False once undone or discarded."""


class Pairs(NamedTuple):
    """Columns with one row for each pair ever answered or scored. The sums cover the answers in force."""

    pair: Ints
    left: Ints
    right: Ints
    total: Floats
    answers: Ints
    by_oracle: NDArray[np.int32]
    """The count of answers from each oracle, of shape (rows, oracles)."""


class Evidence:
    """An append-only table of answers. Methods read it; only the loop writes."""

    def __init__(self) -> None:
        self._answers = Answers(_ints(), np.zeros(0), _ints(), _ints(), _ints(), _bools(), _bools())
        self._pairs = Pairs(_ints(), _ints(), _ints(), np.zeros(0), _ints(), np.zeros((0, 1), np.int32))
        self._index = PairIndex()
        self._told = 0
        self._journal = _ints()
        self.gold = NO_INTS
        """The pairs with a known answer, in ascending order."""
        self._gold_same = NO_INTS
        self.together = NO_INTS
        """Pairs that corrections join: a star for each merge."""
        self.apart = NO_INTS
        """Pairs that corrections part. A change of either brings a fit, but no new version."""
        self.version = 0
        """Grows by one with each answer that comes into force, leaves it, or turns out to be gold."""

    @property
    def answers(self) -> Answers:
        """A view of the answers, valid until the next change."""
        return Answers._make(column[: self._told] for column in self._answers)

    @property
    def pairs(self) -> Pairs:
        """A view of the answered pairs, valid until the next change."""
        return Pairs._make(column[: self._index.count] for column in self._pairs)

    def rows_of(self, pairs: Ints) -> Ints:
        """Find each pair's row, or -1 if it was never answered."""
        return self._index.find(pairs)

    def counts_of(self, pairs: Ints) -> Ints:
        """Count the answers in force on each pair."""
        rows = self.rows_of(pairs)
        counts = np.zeros(len(pairs), np.int64)
        counts[rows >= 0] = self._pairs.answers[rows[rows >= 0]]
        return counts

    def last_left(self) -> int:
        """Return the left item of the latest answer, or -1."""
        if not self._told:
            return -1
        ends = self._pairs.right if self._answers.descending[self._told - 1] else self._pairs.left
        return int(ends[self._answers.row[self._told - 1]])

    def changed_since(self, version: int) -> Ints:
        """List the rows whose sums changed after `version`, once each."""
        return distinct(self._journal[version : self.version])

    def add(
        self, pairs: Ints, values: Floats, annotators: Ints, oracles: Ints, descending: Bools | bool = False
    ) -> None:
        """Append answers, in force."""
        self.expect_oracles(int(oracles.max(initial=0)) + 1)
        first, self._told = self._told, self._told + len(pairs)
        self._answers = Answers._make(with_room(column, self._told) for column in self._answers)
        given = (self.add_rows(pairs), values, annotators, oracles, self._truths_of(pairs), descending)
        for column, entries in zip(self._answers, given, strict=False):
            column[first : self._told] = entries
        self.set_in_force(np.arange(first, self._told), True)

    def set_in_force(self, numbers: Ints, in_force: bool) -> None:
        """Bring the distinct answers `numbers` into force, or take them out of it."""
        answers, pairs = self._answers, self._pairs
        numbers = numbers[answers.in_force[numbers] != in_force]
        answers.in_force[numbers] = in_force
        rows, step = answers.row[numbers], 1 if in_force else -1
        np.add.at(pairs.total, rows, step * answers.value[numbers])
        np.add.at(pairs.answers, rows, step)
        cells = rows * pairs.by_oracle.shape[1] + answers.oracle[numbers]
        np.add.at(pairs.by_oracle.ravel(), cells, np.int32(step))  # Only flat and of one type is it fast.
        pairs.total[rows[pairs.answers[rows] == 0]] = 0  # Subtraction leaves rounding dust.
        self._note_change(rows)

    def set_gold(self, same: Mapping[int, bool]) -> None:
        """Say which pairs have a known answer, for the answers so far and those to come."""
        self.gold = np.array(sorted(same), np.int64)
        self._gold_same = np.array(sorted(pair for pair in same if same[pair]), np.int64)
        answers = self.answers
        truths = self._truths_of(self._pairs.pair[answers.row])
        self._note_change(answers.row[truths != answers.truth])
        answers.truth[:] = truths

    def expect_oracles(self, count: int) -> None:
        """Give `Pairs.by_oracle` at least `count` columns."""
        missing = count - self._pairs.by_oracle.shape[1]
        if missing > 0:
            self._pairs = self._pairs._replace(
                by_oracle=np.pad(self._pairs.by_oracle, ((0, 0), (0, missing)))
            )

    def overruled(self, labels: Ints) -> Floats:
        """Return the size of each mean answer that the clustering `labels` goes against."""
        pairs = self.pairs
        means = pairs.total / np.maximum(pairs.answers, 1)
        violated = (labels[pairs.left] == labels[pairs.right]) != (means >= 0)
        sizes: Floats = np.abs(means[violated])
        return sizes

    def add_rows(self, pairs: Ints) -> Ints:
        """Find each pair's row, making an empty one where there is none."""
        rows = self._index.add(pairs)
        self._pairs = Pairs._make(with_room(column, self._index.count) for column in self._pairs)
        self._pairs.pair[rows] = pairs
        self._pairs.left[rows], self._pairs.right[rows] = items_of(pairs)
        return rows

    def _truths_of(self, pairs: Ints) -> Ints:
        return np.where(among(pairs, self._gold_same), 1, np.where(among(pairs, self.gold), -1, 0))

    def _note_change(self, rows: Ints) -> None:
        self._journal = with_room(self._journal, self.version + len(rows))
        self._journal[self.version : self.version + len(rows)] = rows
        self.version += len(rows)


def _bools() -> Bools:
    return np.zeros(0, np.bool_)


def _ints() -> Ints:
    return np.zeros(0, np.int64)
