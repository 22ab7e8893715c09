"""Each row's nearest neighbours, in time and memory that grow with the rows and not with their pairs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack

from samewise.engine.core.arrays import NO_INTS, Bools, Ints, distinct
from samewise.engine.core.method import Progress
from samewise.engine.core.parallel import in_blocks
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Bags, Singles, Views, bags_of, holders_of
from samewise.engine.priors.records.top_products import top_products

# A row is looked up by its rarest tokens, until all rows together have made about this many visits.
_VISITS, _LEAST_VISITS = 200_000_000, 1500
# The look-up only sees part of a row, so it returns this many times the neighbours for a closer look.
_SHORTLIST = 2
_BLOCK, _PAIRS = 2500, 500_000
SEARCHED = ("trigrams", "words", "phrases", "codes")


class Neighbours(NamedTuple):
    """Distinct pairs of rows in ascending order, the lower row on the left."""

    left: Ints
    right: Ints
    cosine: Singles
    horizon: Singles
    """For each row, the cosine of its last neighbour: how much it resembles rows by chance."""


def neighbour_count(rows: int) -> int:
    """Say how many neighbours a row may have: 64 in a small table, and down to 12 in a huge one."""
    return int(np.clip(64 * (2500 / rows) ** 0.3, 12, 64))


def searched_by(views: Views) -> Bags:
    """Join the views by which rows are looked up."""
    return bags_of(hstack([getattr(views, view).matrix() for view in SEARCHED], "csr"))


def neighbours_of(table: Table, bags: Bags, progress: Progress) -> Neighbours:
    """Pair each row with its nearest ones, but never within a source that is free of duplicates."""
    rows, searches = len(table.source), _searches(table)
    holders = holders_of(bags, np.ones(rows)).astype(np.int64)
    found, horizon = [NO_INTS], np.zeros(rows, np.float32)
    done, total = 0, sum(len(asking) for asking, *_ in searches)
    progress("finding similar items", 0)
    for search in searches:
        for block, pairs, last in _searched(table, bags, holders, *search):
            horizon[block] = np.maximum(horizon[block], last)
            found.append(pairs)
            progress("finding similar items", (done := done + len(block)) / total)
    left, right = np.divmod(distinct(np.concatenate(found)), rows)
    cosines = in_blocks(lambda block: overlap(bags, left[block], right[block]).cosine, len(left), _PAIRS)
    return Neighbours(left, right, np.concatenate([np.zeros(0, np.float32), *cosines]), horizon)


def _searched(
    table: Table, bags: Bags, holders: Ints, asking: Ints, offered: Ints, count: int
) -> Iterator[tuple[Ints, Ints, Singles]]:
    """Yield some of the `asking` rows, their pairs with their neighbours, and their horizons."""
    rows, matrix = len(table.source), bags.matrix()
    index = _index(bags if len(offered) == rows else bags_of(matrix[offered]))

    def search(places: slice) -> tuple[Ints, Ints, Singles]:
        block = asking[places]
        own = bags_of(matrix[block])
        keys = _rarest(own, holders[own.tokens], _visits(rows))
        begin, shortlist = top_products(keys, index, _SHORTLIST * count + 1)
        left, right = np.repeat(block, np.diff(begin)), offered[shortlist]
        cosine = overlap(bags, left, right).cosine * table.may_match(left, right)
        near, last = best_of_each(begin, cosine, count)
        return block, (np.minimum(left, right) * rows + np.maximum(left, right))[near], last

    return in_blocks(search, len(asking), _BLOCK)


class Index:
    """Looks up rows that are not in the table."""

    def __init__(self, bags: Bags) -> None:
        self._index, rows = _index(bags), len(bags.begin) - 1
        self._holders, self._visits = np.append(np.diff(self._index.begin), 0), _visits(rows)
        self.neighbour_count = neighbour_count(rows)

    def shortlist(self, bags: Bags) -> tuple[Ints, Ints]:
        """Return where each bag's run begins, and the runs of rows that deserve a closer look."""
        # A token that is beyond the index has no holder, and so is never looked up.
        keys = _rarest(bags, self._holders.take(bags.tokens, mode="clip") + 1, self._visits)
        return top_products(keys, self._index, _SHORTLIST * self.neighbour_count)


def _visits(rows: int) -> int:
    return max(_VISITS // rows, _LEAST_VISITS)


def _index(bags: Bags) -> Bags:
    """List for each token the bags that hold it, each weighted by the inverse root of its total weight."""
    lengths = np.sqrt(np.asarray(bags.matrix().sum(axis=1)).ravel() + 1e-9, dtype=np.float32)
    index = bags_of(bags.matrix().T.tocsr())
    for first in range(0, len(index.tokens), _PAIRS):
        index.weights[first : first + _PAIRS] = 1 / lengths[index.tokens[first : first + _PAIRS]]
    return index


def _searches(table: Table) -> list[tuple[Ints, Ints, int]]:
    """List who looks among whom for how many. A source's own rows would crowd out those of the others."""
    source, count = table.source, neighbour_count(len(table.source))
    large = table.large_sources
    searches = [(np.flatnonzero(~np.isin(source, large)), np.arange(len(source)), count)]
    for each in large:
        own = np.flatnonzero(source == each)
        searches.append((own, np.flatnonzero(source != each), count // 2))
        searches.append((own[~table.duplicate_free[own]], own, count // 2))
    return [search for search in searches if len(search[0])]


def _rarest(bags: Bags, cost: Ints, visits: int) -> Bags:
    """Keep each bag's cheapest tokens that others hold too, until they have cost `visits`."""
    order, place = _ascending_in_runs(bags.begin.astype(np.int64), cost)
    spent = np.cumsum(cost[order]) - cost[order]
    spent -= spent[np.arange(len(place)) - place]
    chosen = np.empty(len(cost), np.bool_)
    chosen[order] = (spent <= visits) & (cost[order] > 1)
    kept = np.flatnonzero(chosen)
    begin = np.searchsorted(kept, bags.begin).astype(np.int32)
    return Bags(begin, bags.tokens[kept], bags.weights[kept], bags.token_count)


def best_of_each(begin: Ints, scores: Singles, count: int) -> tuple[Bools, Singles]:
    """Mark the `count` best positive scores of each run, and give the last of them if there are as many."""
    # Floats that are not negative rank as their bits do.
    order, place = _ascending_in_runs(begin, np.iinfo(np.int32).max - scores.view(np.int32).astype(np.int64))
    best, last = np.empty(len(scores), np.bool_), np.zeros(len(begin) - 1, np.float32)
    best[order] = (place < count) & (scores[order] > 0)
    last[np.diff(begin) >= count] = scores[order[place == count - 1]]
    return best, last


def _ascending_in_runs(begin: Ints, values: Ints) -> tuple[Ints, Ints]:
    """Give the stable order within each of a block's runs, and each position's place in its run."""
    sizes = np.diff(begin)
    run, first = np.repeat(np.arange(len(sizes)), sizes), np.repeat(begin[:-1], sizes)
    place, bits = np.arange(len(values)) - first, int(sizes.max(initial=0)).bit_length()
    # Sorting one packed number is several times faster than sorting by two keys.
    packed = np.sort((run * (values.max(initial=0) + 1) + values) << bits | place)
    return first + (packed & ((1 << bits) - 1)), place
