"""Checks between large clusters that look alike.

A large cluster fills its members' lists of neighbours, so it may have no candidate pair with the next one.
The model then has no doubt about the two, although leaving them apart could cost more than all other errors.
"""

import numpy as np

from samewise.engine.core.arrays import NO_INTS, Ints, among
from samewise.engine.core.pairs import pairs_of
from samewise.engine.priors.records.comparison import Likeness
from samewise.engine.priors.records.pool import Pool

# Two clusters of at least this size are worth a question if their pairs are this share of all joined ones.
_LEAST_SIZE, _COSTLY = 5, 0.03
# Each of the largest clusters is checked against this many others, the most alike first.
_LARGEST, _PARTNERS = 40, 2


def checks_between_large(pool: Pool, labels: Ints, left: Ints, right: Ints) -> Ints:
    """Give a pair of items for each two such clusters that no answered pair, `left` and `right`, connects."""
    sizes = np.bincount(labels)
    large = np.flatnonzero(sizes >= _LEAST_SIZE)
    large = large[np.argsort(-sizes[large], kind="stable")[:_LARGEST]]
    one, other = np.triu_indices(len(large), 1)
    costly = sizes[large[one]] * sizes[large[other]] >= _COSTLY * (sizes @ (sizes - 1)) / 2
    one, other = one[costly], other[costly]
    if not len(one):
        return NO_INTS
    member = np.array([np.argmax(labels == cluster) for cluster in large])
    rows = pool.table.row_of[member]
    cosine = np.full((len(large), len(large)), -1.0)
    cosine[one, other] = cosine[other, one] = Likeness(*pool.measured(rows[one], rows[other]).likeness).cosine
    rank = np.argsort(np.argsort(-cosine, kind="stable"))
    apart = labels[left] != labels[right]
    heard = among(
        pairs_of(large[one], large[other]), np.sort(pairs_of(labels[left[apart]], labels[right[apart]]))
    )
    due = (np.minimum(rank[one, other], rank[other, one]) < _PARTNERS) & ~heard
    one, other = one[due], other[due]
    return pairs_of(member[one], member[other])[np.argsort(-cosine[one, other], kind="stable")]
