"""The dearer oracles' answers as evidence of which family an item is in."""

import numpy as np

from samewise.engine.bayes.odds import sums
from samewise.engine.bayes.search.graph import ends
from samewise.engine.core.arrays import Bools, Floats, Ints, first_of_each

# A "different" from one member of a family still leaves about half of the family.
_HALF_RULED_OUT = float(np.log(0.5))
_MOST = 0.7


def coarse_weights(
    left: Ints, right: Ints, dearer: Floats, labels: Ints, family: Ints, finer: Ints
) -> Floats:
    """Keep their finer view from tearing a family apart, or pulling its clusters together.

    `labels` are the clusters that make up the families, and `finer` the clusters within each family.
    """
    one, other = family[left], family[right]
    within = np.maximum(dearer, 0) * (labels[left] == labels[right])
    kept = np.where(one == other, within, np.maximum(dearer, _HALF_RULED_OUT))
    whole = (np.maximum(one, other) < 0) | _refused_by_most(left, right, dearer, family, finer)
    return np.where(whole, dearer, kept)


def _refused_by_most(left: Ints, right: Ints, dearer: Floats, family: Ints, finer: Ints) -> Bools:
    """Mark the pairs of an item and a family, if most of it has refused the item and none took it."""
    near, far = ends(left, right)
    arcs = np.flatnonzero(np.repeat(dearer != 0, 2) & (family[far] >= 0))
    near, far, count = near[arcs], far[arcs], len(family)
    _, cluster, size = np.unique(family * (finer.max() + 1) + finer, return_inverse=True, return_counts=True)
    share = size[cluster] / np.bincount(family + 1)[family + 1]
    visits, visit = np.unique(near * count + family[far], return_inverse=True)
    once = first_of_each(near * count + cluster[far])
    met = sums(visit[once], share[far[once]], len(visits))
    taken = sums(visit, np.maximum(dearer[arcs // 2], 0), len(visits)) > 0
    refused = np.zeros(len(left), np.bool_)
    refused[arcs[((met > _MOST) & ~taken)[visit]] // 2] = True
    return refused
