"""The answered pairs and the prior's candidate pairs, as one set of adjacency lists."""

from typing import NamedTuple

import numpy as np

from samewise.engine.bayes.search.linkage import summands
from samewise.engine.core.arrays import NO_INTS, Bools, Floats, Ints
from samewise.engine.core.interpreting import deferred
from samewise.engine.core.jit import inlined
from samewise.engine.priors.pair_prior import PairPrior

_CLEARANCE = 0.1


class Edges(NamedTuple):
    """The answered pairs, each with its log-likelihood ratio for "same"."""

    left: Ints
    right: Ints
    weight: Floats
    confirmed: Bools
    """Whether "same" leads by more than one answer."""
    unrefuted: Bools
    """Whether the answers agree, and come from someone whose errors do not speak against them."""
    known: Bools
    """Whether the pair is beyond doubt, as gold pairs and corrections are."""

    def only(self, rows: Ints | Bools) -> "Edges":
        """Keep these edges."""
        return Edges._make(column[rows] for column in self)


def outweighing(edges: Edges, authority: float) -> Edges:
    """Make each unrefuted pair outweigh a prior of this `authority`, so that only answers can overrule it."""
    raised = np.sign(edges.weight) * np.maximum(np.abs(edges.weight), authority + _CLEARANCE)
    return edges._replace(weight=np.where(edges.unrefuted, raised, edges.weight))


def ends(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Give the near and the far item of each arc. Edge `e` is the arcs `2e` and `2e + 1`."""
    both = np.column_stack([left, right])
    return both.ravel(), both[:, ::-1].ravel()


class Graph(NamedTuple):
    """Item `u` has the entries `begin[u]:begin[u + 1]` of the other arrays."""

    begin: Ints
    neighbour: Ints
    arc: Ints
    """The number of the answered pair's arc, or -1 for a candidate pair."""
    weight: Floats
    chance: Floats


class Tally(NamedTuple):
    """Scratch space for one group's sums toward each cluster. `met` lists the clusters in use."""

    weight: Floats
    chance: Floats
    slot: Ints
    """Each cluster's position in `met`, or -1."""
    met: Ints


def graph_of(item_count: int, edges: Edges, pair_prior: PairPrior | None) -> Graph:
    """List every pair under both of its items."""
    left, right, chance = (
        (NO_INTS, NO_INTS, np.zeros(0)) if pair_prior is None else (*pair_prior[:2], summands(pair_prior))
    )
    near = np.column_stack([np.append(edges.left, left), np.append(edges.right, right)]).ravel()
    begin = np.append(0, np.cumsum(np.bincount(near, minlength=item_count)))
    arc = _sorted_by(near, begin[:-1].copy())
    # These are a large table's longest arrays, so `arc` is worked on in place.
    answered = np.flatnonzero(arc < 2 * len(edges.weight))
    arcs = arc[answered]
    arc ^= 1
    neighbour = near[arc]
    del near
    arc >>= 1
    weights, chances = np.zeros(len(arc)), np.append(np.zeros(len(edges.weight)), chance)[arc]
    arc[:] = -1
    arc[answered], weights[answered] = arcs, edges.weight[arcs // 2]
    return Graph(begin, neighbour, arc, weights, chances)


def new_tally(label_count: int) -> Tally:
    """Make scratch space for labels below `label_count`."""
    return Tally(
        np.zeros(label_count),
        np.zeros(label_count),
        np.full(label_count, -1),
        np.zeros(label_count, np.int64),
    )


@inlined
def meet(tally: Tally, met: int, label: int) -> int:
    """Start the sums toward `label` unless they have been started. Return how many labels are met."""
    if tally.slot[label] >= 0:
        return met
    tally.slot[label], tally.met[met] = met, label
    tally.weight[label] = tally.chance[label] = 0.0
    return met + 1


@inlined
def forget(tally: Tally, met: int) -> None:
    """Make the tally ready for the next group."""
    for index in range(met):
        tally.slot[tally.met[index]] = -1


@deferred
def _sorted_by(item: Ints, free: Ints) -> Ints:
    order = np.empty(len(item), np.int64)
    for arc in range(len(item)):
        order[free[item[arc]]] = arc
        free[item[arc]] += 1
    return order
