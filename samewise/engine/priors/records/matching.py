"""Which cluster a new record belongs to, if any."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from samewise.engine.core.arrays import Ints
from samewise.engine.priors.records import start
from samewise.engine.priors.records.field_fit import FieldFit
from samewise.engine.priors.records.learning import chance_of
from samewise.engine.priors.records.outside_pairs import OutsidePairs, Standing, outside_pairs
from samewise.engine.priors.records.table import ACROSS
from samewise.engine.priors.records.tokens import Singles

_BLOCK = 100
# A new record is judged as in a table where at least this share of the rows have a duplicate.
_KNOWN = 0.9
# That may bring this share of the rows within so many log-odds of a cluster that is not theirs.
_NEAR_MISSES, _MARGIN = 0.02, 0.5
# A mean over many items is steadier than one pair, so above these odds it is raised to a higher power.
_PROMISING, _CONSENSUS = 0.3, 1.2
_NEGLIGIBLE, _SUREST = 1e-4, 1 - 1e-6


class Matcher:
    """Matches records to the clusters `labels`, which are by item."""

    def __init__(self, fit: FieldFit, labels: Ints) -> None:
        self._fit, table = fit, fit.pool.table
        # Each added item counts as one more row.
        row_of = np.append(table.row_of, len(table.source) + np.arange(len(fit.added.records)))
        self._clusters = labels[np.argsort(row_of, kind="stable")]
        self._sizes = np.bincount(labels)
        self._first = np.append(0, np.cumsum(np.bincount(row_of)))
        within = table.relations_within
        self._standing = Standing(within, _lift(fit, self._clusters[self._first[: len(table.source)]]))
        # A source without duplicates has taught nothing about them, so its new records count as from another.
        with_duplicates = np.flatnonzero(np.bincount(table.source, ~table.duplicate_free)).tolist()
        self._sources = {name: at for at, name in enumerate(table.source_names) if at in with_duplicates}
        self._other_source = len(within) - 1 if table.source.any() else 0

    def match(
        self, records: Sequence[Mapping[str, object]], sources: Sequence[str]
    ) -> Iterator[list[tuple[int, float]]]:
        """Yield each record's clusters with their probabilities, best first. They add up to under 1."""
        numbers = np.array([self._sources.get(source, self._other_source) for source in sources], np.int64)
        for first in range(0, len(records), _BLOCK):
            block = slice(first, first + _BLOCK)
            record, row, scores = self._pairs(records[block], numbers[block])
            chances = np.minimum(chance_of(scores.astype(np.float64)), _SUREST)
            for begin, end in pairwise(record.searchsorted(np.arange(len(numbers[block]) + 1))):
                yield self._by_cluster(row[begin:end].tolist(), chances[begin:end].tolist())

    def _pairs(self, records: Sequence[Mapping[str, object]], sources: Ints) -> OutsidePairs:
        """Score the records against the table and the added items, in the order of the records."""
        fit, added, count = self._fit, self._fit.added, len(records)
        if not added.records:
            return outside_pairs(fit, records, sources, self._standing)
        keys = fit.outside.rows([fit.outside.read(record) for record in records], added.unknown).keys
        one, other = added.resembling(keys, fit.horizons, fit.pool.reach)
        met, other = np.unique(other, return_inverse=True)
        record, row, scores = outside_pairs(
            fit,
            [*records, *(added.records[each] for each in met)],
            np.append(sources, added.sources[met]),
            self._standing,
            (one, count + other),
        )
        row_count = len(fit.pool.table.source)
        row[row >= row_count] = row_count + met[row[row >= row_count] - row_count - count]
        order = np.argsort(record, kind="stable")[: np.count_nonzero(record < count)]
        return OutsidePairs(record[order], row[order], scores[order])

    def _by_cluster(self, rows: list[int], chances: list[float]) -> list[tuple[int, float]]:
        """A record is in one cluster at most, so they compete."""
        met = defaultdict[int, list[float]](list)
        for row, chance in zip(rows, chances, strict=True):
            if chance > _NEGLIGIBLE:
                for cluster in self._clusters[self._first[row] : self._first[row + 1]].tolist():
                    met[cluster].append(chance)
        reach = self._fit.pool.reach
        odds = {
            cluster: _odds(found, min(int(self._sizes[cluster]), reach)) for cluster, found in met.items()
        }
        total = 1 + sum(odds.values())
        ranked = sorted(odds, key=lambda cluster: (-odds[cluster], cluster))
        return [(cluster, odds[cluster] / total) for cluster in ranked if odds[cluster] > _NEGLIGIBLE * total]


def _odds(chances: list[float], size: int) -> float:
    """Go halfway between a cluster's likeliest item and its mean, as answers may have joined unlike ones."""
    size = max(size, len(chances))
    best, mean = (chance / (1 - chance) for chance in (max(chances), sum(chances) / size))
    return math.sqrt(best * mean * (1 + mean / _PROMISING) ** (_CONSENSUS * (1 - size**-0.5)))


def _lift(fit: FieldFit, cluster_of_row: Ints) -> Singles:
    """Undo the caution that a table without duplicates has earned: it says nothing of who will come next.

    A stranger resembles the table as its rows resemble the other clusters, and that limits the lift.
    """
    pool, near, shape = fit.pool, fit.pool.near, fit.pool.shape
    weights, unclear = pool.saved.start.start, 1 - shape.clarity
    across = np.arange(len(unclear)) == ACROSS
    share = np.minimum(np.where(across, shape.with_clear_best, shape.with_close_row), _KNOWN)
    by_log = np.where(
        across, weights.get("across_with_clear_best", 0), weights.get("within_log_with_close_row", 0)
    )
    wanted = by_log * np.log(_KNOWN / share) + ~across * weights.get("within_with_close_row", 0) * (
        _KNOWN - share
    )
    if not wanted.any():
        return np.zeros_like(unclear)

    apart = np.flatnonzero(cluster_of_row[near.left] != cluster_of_row[near.right])
    best = np.full(len(cluster_of_row), -np.inf, np.float32)
    for rows in (near.left, near.right):
        np.maximum.at(best, rows[apart], fit.scores[apart])
    room = -_MARGIN - np.quantile(best, 1 - _NEAR_MISSES, method="lower")
    return np.asarray(
        np.clip(unclear * wanted, 0, max(float(room), 0) / start.WEIGHTS.context["start"]), np.float32
    )
