"""The prior from fields for a table that may get a few more items, which then cost only what they are."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from samewise.engine.core.arrays import Floats, Ints, distinct
from samewise.engine.core.method import Items
from samewise.engine.core.pairs import items_of, pairs_of
from samewise.engine.priors.pair_prior import Candidates, PairPrior
from samewise.engine.priors.records.added import NONE_ADDED, Added, Record
from samewise.engine.priors.records.copies import Copies
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.learning import chance_of
from samewise.engine.priors.records.outside_pairs import Standing, outside_pairs
from samewise.engine.priors.records.prior import RecordPrior
from samewise.engine.priors.records.table import Table

# Added items teach the model nothing and leave the tokens' rarities as they were, so they must stay few.
_MOST_ADDED = 0.02
_BLOCK = 500
_NEGLIGIBLE, _SUREST = 0.02, 1 - 1e-6


class _Latest:
    """The last fit with the added items. Were it a part of the prior, a cycle would keep that in memory."""

    fit: FieldFit

    def __init__(self, on_fit: Callable[[FieldFit], None] | None) -> None:
        self._on_fit, self.added = on_fit, NONE_ADDED

    def keep(self, fit: FieldFit) -> None:
        self.fit = replace(fit, added=self.added)
        if self._on_fit:
            self._on_fit(self.fit)


class GrowingRecordPrior:
    """A `GrowingPrior`. An added item's candidates keep the chances that they had when it came."""

    def __init__(self, table: Table, items: Items) -> None:
        self._table, self._latest = table, _Latest(items.on_field_fit)
        self._prior = RecordPrior(table, replace(items, on_field_fit=self._latest.keep))

    def fit(self, left: Ints, right: Ints, weight: Floats, labels: Ints) -> PairPrior:
        """Fit the table's own items, and append the candidates of the added ones."""
        count = len(self._table.row_of)
        own = np.maximum(left, right) < count
        found = self._prior.fit(left[own], right[own], weight[own], labels[:count])
        if not self._latest.added.records:
            return found
        added = self._latest.added.candidates
        return found._replace(
            left=np.append(found.left, added.left),
            right=np.append(found.right, added.right),
            chance=np.append(found.chance, found.trust * added.chance),
        )

    def add(self, fields: Sequence[Record], sources: Sequence[str]) -> Candidates | None:
        """Score new items against the table and the added ones, unless they are many or of a new source."""
        fit, before, names = self._latest.fit, self._latest.added, self._table.source_names
        if len(before.records) + len(fields) > _MOST_ADDED * len(self._table.row_of):
            return None
        if names and not {*sources} <= {*names}:
            return None
        numbers = np.array([names.index(source) if names else 0 for source in sources], np.int64)
        rows = fit.outside.rows([fit.outside.read(record) for record in fields], before.unknown)
        added = before.extended(fields, numbers, rows)
        # Each also finds itself.
        one, other = added.resembling(rows.keys, fit.horizons, fit.pool.reach + 1)
        one += len(before.records)
        earlier, later = items_of(distinct(pairs_of(one, other)[one != other]))
        blocks = [
            self._scored(added, np.arange(first, min(first + _BLOCK, len(added.records))), earlier, later)
            for first in range(len(before.records), len(added.records), _BLOCK)
        ]
        found = Candidates._make(map(np.concatenate, zip(*blocks, strict=True)))
        so_far = Candidates._make(map(np.append, before.candidates, found))
        self._latest.added = added._replace(candidates=so_far)
        self._latest.keep(fit)
        return found

    def _scored(self, added: Added, block: Ints, earlier: Ints, later: Ints) -> Candidates:
        """Score a `block` of the added records. `earlier` and `later` pair those that resemble each other."""
        count, row_count = len(self._table.row_of), len(self._table.source)
        within = np.isin(later, block)
        members = np.union1d(block, earlier[within])
        record, row, scores = outside_pairs(
            self._latest.fit,
            [added.records[member] for member in members],
            added.sources[members],
            self._standing,
            (members.searchsorted(later[within]), members.searchsorted(earlier[within])),
        )
        chance = np.minimum(chance_of(scores.astype(np.float64)), _SUREST)
        kept = (members[record] >= block[0]) & (chance > _NEGLIGIBLE)
        own, mutual = np.flatnonzero(kept & (row < row_count)), np.flatnonzero(kept & (row >= row_count))
        items, origin = self._copies.items(row[own])
        pairs = np.append(own[origin], mutual)
        right = np.append(items, count + members[row[mutual] - row_count])
        return Candidates(count + members[record[pairs]], right, chance[pairs])

    @cached_property
    def _copies(self) -> Copies:
        return Copies(self._table.row_of, self._latest.fit.pool.reach)

    @cached_property
    def _standing(self) -> Standing:
        table = self._table
        barred = np.flatnonzero(np.bincount(table.source, table.duplicate_free))
        return Standing(table.relations_within, np.zeros(table.relation_count, np.float32), barred)
