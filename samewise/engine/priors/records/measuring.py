"""Everything that is measured of a pair of rows once and for all."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import Ints
from samewise.engine.core.method import Progress
from samewise.engine.core.pairs import pair_count
from samewise.engine.priors.records.candidates import neighbours_of, searched_by
from samewise.engine.priors.records.comparison import Comparer, Likeness
from samewise.engine.priors.records.context import by_cosine, rivalry_of
from samewise.engine.priors.records.fields import Agreement
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Singles, tokens_of

Halves = NDArray[np.float16]

_SAMPLE = 20_000
_BLOCK = 30_000
_MOST_FIELDS = 24


class RowPairs(NamedTuple):
    """The last axis of each array runs over the pairs. A row that items share is paired with itself."""

    left: Ints
    right: Ints
    relation: Ints
    """See `Table.relation`."""
    likeness: Halves
    """By entry of `Likeness`."""
    rivalry: Halves
    """By entry of `Rivalry`."""
    fields: Halves
    """By field and entry of `Agreement`."""
    start: Singles
    """The log-odds before any answer or context, once those are known."""

    def only(self, pairs: Ints) -> "RowPairs":
        """Keep these pairs."""
        return RowPairs._make(np.take(part, pairs, axis=-1) for part in self)

    def joined(self, more: "RowPairs") -> "RowPairs":
        """Append more pairs."""
        return RowPairs._make(
            np.append(getattr(self, name), getattr(more, name), axis=-1) for name in self._fields
        )


class Measurer:
    """Measures the pairs of one table. The neighbours come first, since they are every pair's rivals."""

    def __init__(self, table: Table, progress: Progress) -> None:
        self._table, tokens = table, tokens_of(table.columns)
        whole = searched_by(tokens.rows)
        left, right, cosine, horizon = neighbours_of(table, whole, progress)
        self.ranking = by_cosine(left, right, cosine, table.source)
        self.comparer = Comparer(table, tokens, whole, horizon, random_pairs(table.row_of, _SAMPLE))
        self.fields = np.argsort(-self.comparer.telling, kind="stable")[:_MOST_FIELDS]
        """The columns that get weights of their own."""
        repeated = np.flatnonzero(
            (np.bincount(table.row_of) > 1) & ~table.duplicate_free & (np.diff(whole.begin) > 0)
        )
        self._neighbours = np.append(repeated, left), np.append(repeated, right)

    def neighbours(self) -> RowPairs:
        """Measure each row against its nearest ones."""
        return self.measure(*self._neighbours)

    def measure(self, left: Ints, right: Ints) -> RowPairs:
        """Measure many pairs in bounded memory."""
        likeness = np.empty((len(Likeness._fields), len(left)), np.float16)
        fields = np.empty((len(self.fields), len(Agreement._fields), len(left)), np.float16)
        cosine = np.empty(len(left), np.float32)
        for first in range(0, len(left), _BLOCK):
            block = slice(first, first + _BLOCK)
            found = self.comparer.compare(left[block], right[block])
            likeness[:, block], fields[..., block] = found.likeness, found.fields[self.fields]
            cosine[block] = found.likeness.cosine
        rivalry = rivalry_of(self.ranking, left, right, cosine).astype(np.float16)
        return RowPairs(
            left, right, self._table.relation(left, right), likeness, rivalry, fields, np.zeros_like(cosine)
        )


def random_pairs(row_of: Ints, size: int) -> tuple[Ints, Ints]:
    """Draw pairs of items, as their rows. The same rows give the same pairs, in any order."""
    rng, count, in_order = np.random.default_rng(0), len(row_of), np.sort(row_of)
    one = np.sort(rng.integers(count, size=min(size, 4 * pair_count(count))))
    return in_order[one], in_order[(one + rng.integers(1, count, len(one))) % count]
