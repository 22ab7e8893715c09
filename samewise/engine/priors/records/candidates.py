"""Each row's nearest neighbours, in time and memory that grow with the rows and not with their pairs."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix, hstack

from samewise.engine.core.arrays import NO_INTS, Bools, Ints, distinct
from samewise.engine.core.jit import kernel
from samewise.engine.core.method import Progress
from samewise.engine.priors.records.overlap import overlap
from samewise.engine.priors.records.table import Table
from samewise.engine.priors.records.tokens import Bags, Singles, Views, bags_of
from samewise.engine.priors.records.top_products import top_products

# A row is looked up by its rarest tokens, until all rows together have made about this many visits.
_VISITS, _LEAST_VISITS = 200_000_000, 1500
# The look-up only sees part of a row, so it returns this many times the neighbours for a closer look.
_SHORTLIST = 2
_BLOCK = 5000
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
    rows, matrix = len(table.source), bags.matrix()
    searches = _searches(table)
    holdings, keys = _holdings(bags), _rarest(matrix, _visits(rows))
    found, horizon = [NO_INTS], np.zeros(rows, np.float32)
    done, total = 0, sum(len(asking) for asking, *_ in searches)
    for asking, offered, count in searches:
        index = bags_of(holdings[offered].T.tocsr())
        for start in range(0, len(asking), _BLOCK):
            progress("finding similar items", done / total)
            block = asking[start : start + _BLOCK]
            begin, shortlist = top_products(bags_of(keys[block]), index, _SHORTLIST * count + 1)
            left, right = np.repeat(block, np.diff(begin)), offered[shortlist]
            cosine = overlap(bags, left, right).cosine * table.may_match(left, right)
            near, last = best_of_each(begin, cosine, count)
            horizon[block] = np.maximum(horizon[block], last)
            found.append((np.minimum(left, right) * rows + np.maximum(left, right))[near])
            done += len(block)
    left, right = np.divmod(distinct(np.concatenate(found)), rows)
    return Neighbours(left, right, overlap(bags, left, right).cosine, horizon)


class Index:
    """Looks up rows that are not in the table."""

    def __init__(self, bags: Bags) -> None:
        self._index, rows = bags_of(_holdings(bags).T.tocsr()), len(bags.begin) - 1
        self._holders, self._visits = np.diff(self._index.begin).astype(np.int64), _visits(rows)
        self.neighbour_count = neighbour_count(rows)

    def shortlist(self, bags: Bags) -> tuple[Ints, Ints]:
        """Return where each bag's run begins, and the runs of rows that deserve a closer look."""
        chosen = _affordable(bags.begin.astype(np.int64), self._holders[bags.tokens] + 1, self._visits)
        begin = np.append(0, np.cumsum(chosen))[bags.begin].astype(np.int32)
        keys = Bags(begin, bags.tokens[chosen], bags.weights[chosen], bags.token_count)
        return top_products(keys, self._index, _SHORTLIST * self.neighbour_count)


def _visits(rows: int) -> int:
    return max(_VISITS // rows, _LEAST_VISITS)


def _holdings(bags: Bags) -> csr_matrix:
    lengths = np.sqrt(np.asarray(bags.matrix().sum(axis=1)).ravel() + 1e-9, dtype=np.float32)
    return bags._replace(weights=np.repeat(1 / lengths, np.diff(bags.begin))).matrix()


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


def _rarest(matrix: csr_matrix, visits: int) -> csr_matrix:
    keys, holders = matrix.copy(), np.bincount(matrix.indices, minlength=matrix.shape[1])
    keys.data *= _affordable(keys.indptr.astype(np.int64), holders[keys.indices], visits)
    keys.eliminate_zeros()
    return keys


@kernel
def _affordable(begin: Ints, cost: Ints, visits: int) -> Bools:
    """Mark each bag's cheapest tokens that others hold too, until they have cost `visits`."""
    chosen = np.zeros(len(cost), np.bool_)
    for bag in range(len(begin) - 1):
        start, spent = begin[bag], 0
        for entry in start + np.argsort(cost[start : begin[bag + 1]]):
            if spent > visits:
                break
            chosen[entry] = cost[entry] > 1
            spent += cost[entry]
    return chosen


@kernel
def best_of_each(begin: Ints, scores: Singles, count: int) -> tuple[Bools, Singles]:
    """Mark the `count` best positive scores of each run, and give the last of them if there are as many."""
    best, last = np.zeros(len(scores), np.bool_), np.zeros(len(begin) - 1, np.float32)
    for run in range(len(last)):
        entries = begin[run] + np.argsort(-scores[begin[run] : begin[run + 1]])[:count]
        for entry in entries:
            best[entry] = scores[entry] > 0
        if len(entries) == count:
            last[run] = scores[entries[-1]]
    return best, last
