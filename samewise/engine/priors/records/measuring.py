"""Everything that is measured of a pair of rows once and for all."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samewise.engine.core.arrays import NO_INTS, Ints
from samewise.engine.core.heap import trim_heap
from samewise.engine.core.method import Progress, no_progress
from samewise.engine.core.pairs import pair_count
from samewise.engine.core.parallel import in_blocks
from samewise.engine.priors.records.candidates import neighbours_of, searched_by
from samewise.engine.priors.records.comparison import Comparer, Likeness
from samewise.engine.priors.records.context import Rivalry, by_cosine, rivalry_of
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
    relation: NDArray[np.int8]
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

    def narrowed(self, pairs: Ints) -> "RowPairs":
        """Do as `only` does in place, and free the rest. `pairs` is ascending, and no view may be in use."""
        for part in self:
            rows = part.reshape(int(np.prod(part.shape[:-1])), part.shape[-1])
            kept = rows.reshape(-1)[: len(rows) * len(pairs)].reshape(len(rows), len(pairs))
            for row in range(len(rows)):
                kept[row] = rows[row][pairs]
            part.resize((*part.shape[:-1], len(pairs)), refcheck=False)
        return self

    def map(self, work: Callable[["RowPairs", slice], Singles], size: int = _BLOCK) -> Singles:
        """Give each pair a number, by default in blocks that stay in the processor's cache."""
        blocks = in_blocks(
            lambda block: work(RowPairs._make(part[..., block] for part in self), block),
            len(self.left),
            size,
        )
        return np.concatenate([np.zeros(0, np.float32), *blocks])

    def joined(self, more: "RowPairs") -> "RowPairs":
        """Append more pairs."""
        return RowPairs._make(
            np.append(getattr(self, name), getattr(more, name), axis=-1) for name in self._fields
        )


class Measurer:
    """Measures the pairs of one table. The neighbours come first, since they are every pair's rivals."""

    def __init__(self, table: Table, progress: Progress) -> None:
        progress("indexing the fields", None)
        self._table, tokens = table, tokens_of(table.columns)
        whole = searched_by(tokens.rows)
        # From here on only their presence is read, and zeros that nobody writes to take no memory.
        trigrams = tokens.rows.trigrams._replace(
            weights=np.zeros(len(tokens.rows.trigrams.tokens), np.float32)
        )
        tokens = tokens._replace(rows=tokens.rows._replace(trigrams=trigrams))
        left, right, cosine, horizon = neighbours_of(table, whole, progress)
        self.ranking = by_cosine(left, right, cosine, table.source)
        self.comparer = Comparer(table, tokens, whole, horizon, random_pairs(table.row_of, _SAMPLE))
        self.fields = np.argsort(-self.comparer.telling, kind="stable")[:_MOST_FIELDS]
        """The columns that get weights of their own."""
        repeated = np.flatnonzero(
            (np.bincount(table.row_of) > 1) & ~table.duplicate_free & (np.diff(whole.begin) > 0)
        )
        self._neighbours = np.append(repeated, left), np.append(repeated, right)

    def neighbours(self, progress: Progress = no_progress) -> RowPairs:
        """Measure each row against its nearest ones. They are handed over, so this can be called once."""
        pairs, self._neighbours = self._neighbours, (NO_INTS, NO_INTS)
        trim_heap(len(self._table.row_of))
        return self.measure(*pairs, progress)

    def measure(self, left: Ints, right: Ints, progress: Progress = no_progress) -> RowPairs:
        """Measure many pairs in bounded memory."""
        count = len(left)
        likeness, rivalry = (np.empty((len(kind._fields), count), np.float16) for kind in (Likeness, Rivalry))
        fields = np.empty((len(self.fields), len(Agreement._fields), count), np.float16)

        def fill(block: slice) -> int:
            found = self.comparer.compare(left[block], right[block])
            for row, values in zip(likeness, found.likeness, strict=True):
                row[block] = values
            fields[..., block] = found.fields[self.fields]
            rivalry[:, block] = rivalry_of(self.ranking, left[block], right[block], found.likeness.cosine)
            return int(block.stop)

        for done in in_blocks(fill, count, _BLOCK):
            progress("comparing similar items", done / count)
        relation = self._table.relation(left, right).astype(np.int8)
        return RowPairs(left, right, relation, likeness, rivalry, fields, np.zeros(count, np.float32))


def random_pairs(row_of: Ints, size: int) -> tuple[Ints, Ints]:
    """Draw pairs of items, as their rows. The same rows give the same pairs, in any order."""
    rng, count, in_order = np.random.default_rng(0), len(row_of), np.sort(row_of)
    one = np.sort(rng.integers(count, size=min(size, 4 * pair_count(count))))
    return in_order[one], in_order[(one + rng.integers(1, count, len(one))) % count]
