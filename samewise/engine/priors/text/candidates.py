"""Each row's nearest neighbours, in time and memory that grow with the rows and not with their pairs."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from sparse_dot_topn import sp_matmul_topn

from samewise.engine.arrays import NO_INTS, Bools, Ints, distinct
from samewise.engine.jit import kernel
from samewise.engine.method import Progress
from samewise.engine.priors.text.columns import Column, Singles, overlap
from samewise.engine.priors.text.tokens import Bags

# A row is looked up by its rarest tokens, until all rows together have made about this many visits.
_VISITS, _LEAST_VISITS = 300_000_000, 1500
# The look-up only sees part of a row, so it returns this many times the neighbours for a closer look.
_SHORTLIST = 2
_BLOCK = 5000
_LARGE_SOURCE = 0.1


class Neighbours(NamedTuple):
    """Distinct pairs of rows in ascending order, the lower row on the left."""

    left: Ints
    right: Ints
    horizon: Singles
    """For each row, the cosine of its last neighbour: how much it resembles rows by chance."""


def neighbour_count(rows: int) -> int:
    """Say how many neighbours a row may have: 64 in a small table, and down to 12 in a huge one."""
    return int(np.clip(64 * (5000 / rows) ** 0.3, 12, 64))


def neighbours_of(whole: Column, sources: Ints, progress: Progress) -> Neighbours:
    """Pair each row with its nearest ones, but never within one source of 0 or more."""
    rows = len(sources)
    count, holdings = neighbour_count(rows), _holdings(whole)
    keys = _rarest(holdings, whole, max(_VISITS // rows, _LEAST_VISITS))
    found, horizon, done = [NO_INTS], np.zeros(rows, np.float32), 0
    for asking, offered in _searches(sources):
        index = holdings[offered].T.tocsr()
        for start in range(0, len(asking), _BLOCK):
            progress("finding similar items", done / rows)
            block = asking[start : start + _BLOCK]
            shortlist = sp_matmul_topn(keys[block], index, _SHORTLIST * count + 1)
            left = np.repeat(block, np.diff(shortlist.indptr))
            right = offered[shortlist.indices[: len(left)]]
            barred = (left == right) | ((sources[left] == sources[right]) & (sources[left] >= 0))
            cosine = np.where(barred, np.float32(0), overlap(whole, left, right).cosine)
            near, horizon[block] = _best_of_each(shortlist.indptr.astype(np.int64), cosine, count)
            found.append((np.minimum(left, right) * rows + np.maximum(left, right))[near])
            done += len(block)
    left, right = np.divmod(distinct(np.concatenate(found)), rows)
    return Neighbours(left, right, horizon)


def _searches(sources: Ints) -> list[tuple[Ints, Ints]]:
    """List who looks among whom. A large source leaves itself out, or it would crowd its own lists."""
    large = np.flatnonzero(np.bincount(sources + 1)[1:] > _LARGE_SOURCE * len(sources))
    searches = [(np.flatnonzero(sources == source), np.flatnonzero(sources != source)) for source in large]
    searches.append((np.flatnonzero(~np.isin(sources, large)), np.arange(len(sources))))
    return [(asking, offered) for asking, offered in searches if len(asking) and len(offered)]


def _holdings(whole: Column) -> csr_matrix:
    """Return a matrix of rows by tokens, in which long rows count for less."""
    begin, tokens = whole.bags
    matrix = csr_matrix((whole.rarity[tokens], tokens, begin), shape=(len(begin) - 1, len(whole.rarity)))
    sizes = np.sqrt(np.asarray(matrix.sum(axis=1)).ravel() + 1e-9, dtype=np.float32)
    matrix.data = np.repeat(1 / sizes, np.diff(begin))
    return matrix[whole.text_of]


def _rarest(holdings: csr_matrix, whole: Column, visits: int) -> csr_matrix:
    keys = holdings.copy()
    bags = Bags(keys.indptr.astype(np.int64), keys.indices)
    keys.data = whole.rarity[keys.indices] * _affordable(bags, whole.rows_with[keys.indices], visits)
    keys.eliminate_zeros()
    return keys


@kernel
def _affordable(bags: Bags, cost: Ints, visits: int) -> Bools:
    """Mark each bag's cheapest tokens that others hold too, until they have cost `visits`."""
    chosen = np.zeros(len(cost), np.bool_)
    for bag in range(len(bags.begin) - 1):
        start, spent = bags.begin[bag], 0
        for entry in start + np.argsort(cost[start : bags.begin[bag + 1]]):
            if spent > visits:
                break
            chosen[entry] = cost[entry] > 1
            spent += cost[entry]
    return chosen


@kernel
def _best_of_each(begin: Ints, scores: Singles, count: int) -> tuple[Bools, Singles]:
    """Mark the `count` best positive scores of each run, and give the last of them if there are as many."""
    best, last = np.zeros(len(scores), np.bool_), np.zeros(len(begin) - 1, np.float32)
    for run in range(len(last)):
        entries = begin[run] + np.argsort(-scores[begin[run] : begin[run + 1]])[:count]
        for entry in entries:
            best[entry] = scores[entry] > 0
        if len(entries) == count:
            last[run] = scores[entries[-1]]
    return best, last
